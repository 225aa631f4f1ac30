package dev.flashrig.firmware.api;

/**
 * Something that the user gave cannot be used: an option, a file, a plugin or a combination of them.
 *
 * <p>The message is all that the user sees. Make it one line that names the cause, the key or the file and line, and
 * the fix.
 */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Creates the exception from the line that the user will read. */
    public InputException(String message) {
        super(message);
    }

    /** Creates the exception with a cause, which only {@code --verbose} shows. */
    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}

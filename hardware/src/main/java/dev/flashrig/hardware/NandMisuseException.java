package dev.flashrig.hardware;

/** The firmware broke a rule of the NAND. The message names the rule and the address; the controller adds the layer. */
public final class NandMisuseException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NandMisuseException(String message) {
        super(message);
    }
}

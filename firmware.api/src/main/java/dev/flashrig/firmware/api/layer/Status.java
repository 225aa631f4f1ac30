package dev.flashrig.firmware.api.layer;

/**
 * How a {@link Request} ended. After a failed write or trim, each of its sectors is either old or new.
 *
 * <p>Later releases may add failures. Pass on what you do not know, or treat it like {@link #IO_ERROR}.
 */
public enum Status {
    /** It worked. */
    OK,
    /** The command was malformed, and nothing changed. */
    INVALID,
    /** The range passes the end of the device, and nothing changed. */
    OUT_OF_RANGE,
    /** The data could not be read or stored. */
    IO_ERROR,
    /** The device is worn out and takes no more writes. */
    READ_ONLY,
    /** The power was cut while the request was in flight. Only the host sees it: the layers are gone by then. */
    POWER_LOST
}

package dev.flashrig.firmware.api.layer;

/** How a {@link Request} ended. After a failed write or trim, each of its sectors is either old or new. */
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
    /** The power was cut while the request was in flight. */
    POWER_LOST
}

package dev.flashrig.firmware.api.queue;

import dev.flashrig.firmware.api.layer.Status;

/** How a command or a boot read ended. After codes 1 to 5 nothing has changed. */
public final class StatusCode {
    /** It worked. */
    public static final int OK = 0;

    /** The opcode is unknown. */
    public static final int UNKNOWN_OPCODE = 1;

    /** A reserved bit is set, or the sector count is zero or above 2<sup>31</sup> - 1. */
    public static final int INVALID_FIELD = 2;

    /** The range passes the end of the device. */
    public static final int OUT_OF_RANGE = 3;

    /** The buffer passes the end of the DB. */
    public static final int INVALID_BUFFER = 4;

    /** A command with this id is still unanswered on the same queue pair. That command is not affected. */
    public static final int DUPLICATE_ID = 5;

    /** The data could not be read or stored. */
    public static final int IO_ERROR = 6;

    /** The device is worn out and takes no more writes. */
    public static final int READ_ONLY = 7;

    private StatusCode() {}

    /** The code that tells the host of a request's status. */
    public static int of(Status status) {
        return switch (status) {
            case OK -> OK;
            case INVALID -> INVALID_FIELD;
            case OUT_OF_RANGE -> OUT_OF_RANGE;
            case IO_ERROR, POWER_LOST -> IO_ERROR;
            case READ_ONLY -> READ_ONLY;
        };
    }

    /** The status that a code stands for. An unknown code is an I/O error. */
    public static Status toStatus(int code) {
        return switch (code) {
            case OK -> Status.OK;
            case UNKNOWN_OPCODE, INVALID_FIELD, INVALID_BUFFER, DUPLICATE_ID -> Status.INVALID;
            case OUT_OF_RANGE -> Status.OUT_OF_RANGE;
            case READ_ONLY -> Status.READ_ONLY;
            default -> Status.IO_ERROR;
        };
    }
}

package dev.flashrig.firmware.api.hardware;

/**
 * What a {@link NandCommand} does.
 *
 * <p>Later releases may add constants, but give one only to a FIL or scheduler that has asked for it. A switch over
 * these four stays complete.
 */
public enum NandOp {
    /** Reads a page and its spare area. */
    READ,
    /** Reads the spare area alone. It never gives {@link NandStatus#UNCORRECTABLE}. */
    READ_SPARE,
    /** Programs the next page of a block, with its spare area. */
    PROGRAM,
    /** Erases the block that holds the PPN. */
    ERASE
}

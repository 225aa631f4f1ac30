package dev.flashrig.firmware.api.hardware;

/** What a {@link NandCommand} does. */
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

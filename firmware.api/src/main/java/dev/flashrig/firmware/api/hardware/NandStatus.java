package dev.flashrig.firmware.api.hardware;

/**
 * How a {@link NandCommand} ended. Only after {@link #OK} and {@link #WEAK} does a read's data mean anything.
 *
 * <p>Later releases may add failures. Give a switch a default, which treats them like {@link #IMAGE_ERROR}.
 */
public enum NandStatus {
    /** It worked. */
    OK,
    /** The read gave the right data, but with so many corrected bits or retries that the block should be refreshed. */
    WEAK,
    /** The page reads as erased. After an interrupted erase that does not make it programmable. */
    ERASED,
    /** Neither data nor spare area can be read: the page's program failed or was cut, or its block's erase was. */
    TORN,
    /** The data has more bit errors than the ECC corrects. The spare area, which has a code of its own, was read. */
    UNCORRECTABLE,
    /** The program or erase failed, and the block should be retired. Its other pages can still be read. */
    FAILED,
    /** The image file could not be read or written. The block is not at fault, but a page to be programmed is torn. */
    IMAGE_ERROR
}

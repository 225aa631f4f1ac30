package dev.flashrig.firmware.api.layer;

/**
 * What a {@link Request} asks for.
 *
 * <p>Later releases may add constants, but give one only to a module that has asked for it. A switch over these five
 * stays complete.
 */
public enum Op {
    /** Reads sectors. Those never written, or trimmed, read as zeros. */
    READ,
    /** Writes sectors. */
    WRITE,
    /** Discards sectors, which then read as zeros. It carries no data. */
    TRIM,
    /** Makes every write and trim that has completed durable. It has no range. */
    FLUSH,
    /** Hints that the sectors hold a database journal's header and will soon be written again. It may be ignored. */
    JOURNAL_HEADER
}

package dev.flashrig.firmware.wbuf.codec;

import java.util.Arrays;

/**
 * The pages that a code may copy from, side by side in one array, followed by the page that the code describes. A set
 * of slots is a mask with a bit for each.
 */
public final class Window {
    /** The number of slots for pages to copy from. */
    public static final int BASES = 3;

    /** The slot of the page that is coded. */
    public static final int TARGET = BASES;

    private final int pageBytes;
    private final byte[] bytes;

    /** Creates a window of zeros. */
    public Window(int pageBytes) {
        this.pageBytes = pageBytes;
        bytes = new byte[(BASES + 1) * pageBytes];
    }

    /** Whether a set of slots has this one. */
    public static boolean has(int slots, int slot) {
        return (slots >> slot & 1) != 0;
    }

    /** All the slots' bytes. */
    public byte[] bytes() {
        return bytes;
    }

    /** Where a slot starts in {@link #bytes}. */
    public int offset(int slot) {
        return slot * pageBytes;
    }

    /** Whether the slot has the same bytes as the target. */
    public boolean equalsTarget(int slot) {
        return Arrays.equals(bytes, offset(slot), offset(slot + 1), bytes, offset(TARGET), bytes.length);
    }

    /** Whether the slot is all zeros from one of its bytes up to another. */
    public boolean isBlank(int slot, int from, int to) {
        int start = offset(slot) + from;
        int end = offset(slot) + to;
        return start == end || (bytes[start] == 0 && Arrays.equals(bytes, start, end - 1, bytes, start + 1, end));
    }

    /** Makes the target a copy of the slot. */
    public void copyToTarget(int slot) {
        System.arraycopy(bytes, offset(slot), bytes, offset(TARGET), pageBytes);
    }
}

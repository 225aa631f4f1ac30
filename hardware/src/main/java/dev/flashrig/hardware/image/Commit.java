package dev.flashrig.hardware.image;

/**
 * The commit word: it says which of the two copies of the snapshot is the valid one.
 *
 * @param checksum the checksum of that copy
 * @param copyBytesLog2 the room for each copy, as a power of two
 * @param copy 0 or 1
 */
record Commit(int checksum, int copyBytesLog2, int copy) {
    static final int MIN_COPY_BYTES = 1 << 17;
    static final int MAX_COPY_BYTES = 1 << 30;

    private static final int SIZE_SHIFT = 32;
    private static final int SIZE_MASK = 31;
    private static final int COPY_SHIFT = 40;

    static Commit of(long word) {
        return new Commit((int) word, (int) (word >>> SIZE_SHIFT) & SIZE_MASK, (int) (word >>> COPY_SHIFT) & 1);
    }

    static long word(int checksum, int copyBytes, int copy) {
        return Integer.toUnsignedLong(checksum)
                | (long) Integer.numberOfTrailingZeros(copyBytes) << SIZE_SHIFT
                | (long) copy << COPY_SHIFT;
    }

    int copyBytes() {
        return 1 << copyBytesLog2;
    }

    boolean isPossible() {
        return copyBytes() >= MIN_COPY_BYTES;
    }
}

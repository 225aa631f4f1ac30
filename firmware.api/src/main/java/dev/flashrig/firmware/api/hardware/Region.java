package dev.flashrig.firmware.api.hardware;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A stretch of non-volatile memory. It is all zeros when first claimed, and numbers in it are little-endian.
 *
 * <p>The power fails only between events, so the content must make sense whenever its owner has returned. The copies
 * do nothing when given an empty array, which is how a device without payloads skips them.
 */
@ProviderType
public interface Region {
    /** The size of the region. */
    int sizeBytes();

    /** Reads four bytes. */
    int getInt(int offset);

    /** Writes four bytes. */
    void putInt(int offset, int value);

    /** Reads eight bytes. */
    long getLong(int offset);

    /** Writes eight bytes. */
    void putLong(int offset, long value);

    /** Copies bytes out of the region. */
    void get(int offset, byte[] target, int targetOffset, int lengthBytes);

    /** Copies bytes into the region. */
    void put(int offset, byte[] source, int sourceOffset, int lengthBytes);

    /** Copies bytes within the region; the two ranges may overlap. */
    void move(int fromOffset, int toOffset, int lengthBytes);

    /** Sets bytes to zero. */
    void clear(int offset, int lengthBytes);
}

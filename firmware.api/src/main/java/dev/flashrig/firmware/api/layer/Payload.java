package dev.flashrig.firmware.api.layer;

import java.util.Arrays;

/**
 * Copies that work at both fidelities. On a device without payloads every data buffer is {@link #NONE}, and the copies
 * do nothing.
 */
public final class Payload {
    /** Stands for bytes that are not kept. */
    public static final byte[] NONE = {};

    private Payload() {}

    /** Copies bytes, unless either array is empty. */
    public static void copy(byte[] source, int sourceOffset, byte[] target, int targetOffset, int lengthBytes) {
        if (source.length != 0 && target.length != 0) {
            System.arraycopy(source, sourceOffset, target, targetOffset, lengthBytes);
        }
    }

    /** Sets bytes to zero, unless the array is empty. */
    public static void clear(byte[] target, int offset, int lengthBytes) {
        if (target.length != 0) {
            Arrays.fill(target, offset, offset + lengthBytes, (byte) 0);
        }
    }
}

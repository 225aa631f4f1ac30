package dev.flashrig.firmware.ftl;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;

/** The bytes of a map page: one little-endian address for each LPN of its segment. */
final class MapPage {
    private final byte[] bytes;
    private final IntBuffer entries;

    MapPage(Layout layout) {
        bytes = new byte[layout.geometry.pageBytes()];
        entries = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    }

    byte[] bytes() {
        return bytes;
    }

    int entry(int index) {
        return entries.get(index);
    }

    void decodeTo(int[] target) {
        entries.get(0, target);
    }

    void encode(int[] source) {
        entries.put(0, source);
    }
}

package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.hardware.Region;
import dev.flashrig.firmware.api.layer.Payload;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** SRAM in an array. */
final class HeapRegion implements Region {
    private final byte[] bytes;
    private final ByteBuffer view;

    HeapRegion(int sizeBytes) {
        bytes = new byte[sizeBytes];
        view = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public int sizeBytes() {
        return bytes.length;
    }

    @Override
    public int getInt(int offset) {
        return view.getInt(offset);
    }

    @Override
    public void putInt(int offset, int value) {
        view.putInt(offset, value);
    }

    @Override
    public long getLong(int offset) {
        return view.getLong(offset);
    }

    @Override
    public void putLong(int offset, long value) {
        view.putLong(offset, value);
    }

    @Override
    public void get(int offset, byte[] target, int targetOffset, int lengthBytes) {
        Payload.copy(bytes, offset, target, targetOffset, lengthBytes);
    }

    @Override
    public void put(int offset, byte[] source, int sourceOffset, int lengthBytes) {
        Payload.copy(source, sourceOffset, bytes, offset, lengthBytes);
    }

    @Override
    public void move(int fromOffset, int toOffset, int lengthBytes) {
        System.arraycopy(bytes, fromOffset, bytes, toOffset, lengthBytes);
    }

    @Override
    public void clear(int offset, int lengthBytes) {
        Payload.clear(bytes, offset, lengthBytes);
    }
}

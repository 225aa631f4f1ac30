package dev.flashrig.hardware.sram;

import dev.flashrig.firmware.api.hardware.Region;
import dev.flashrig.hardware.Storage;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A region in the heap. It notes which of its lines change, so that an image need copy only those. */
public final class HeapRegion implements Region {
    /** The unit in which changes are tracked. */
    public static final int LINE_BYTES = 512;

    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final Storage.Memory memory;
    private final String name;
    private final byte[] bytes;
    private @Nullable BitSet changedLines;

    public HeapRegion(Storage.Memory memory, String name, byte[] bytes) {
        this.memory = memory;
        this.name = name;
        this.bytes = bytes;
    }

    public Storage.Memory memory() {
        return memory;
    }

    public String name() {
        return name;
    }

    /** The content itself, for reading. */
    public byte[] bytes() {
        return bytes;
    }

    /** From now on, sets the bit of each line that changes. */
    public void trackChanges(BitSet changedLines) {
        this.changedLines = changedLines;
    }

    public boolean isBlank() {
        for (byte value : bytes) {
            if (value != 0) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int sizeBytes() {
        return bytes.length;
    }

    @Override
    public int getInt(int offset) {
        return (int) INTS.get(bytes, offset);
    }

    @Override
    public void putInt(int offset, int value) {
        INTS.set(bytes, offset, value);
        changed(offset, Integer.BYTES);
    }

    @Override
    public long getLong(int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    @Override
    public void putLong(int offset, long value) {
        LONGS.set(bytes, offset, value);
        changed(offset, Long.BYTES);
    }

    @Override
    public void get(int offset, byte[] target, int targetOffset, int lengthBytes) {
        if (target.length != 0) {
            System.arraycopy(bytes, offset, target, targetOffset, lengthBytes);
        }
    }

    @Override
    public void put(int offset, byte[] source, int sourceOffset, int lengthBytes) {
        if (source.length != 0) {
            System.arraycopy(source, sourceOffset, bytes, offset, lengthBytes);
            changed(offset, lengthBytes);
        }
    }

    @Override
    public void move(int fromOffset, int toOffset, int lengthBytes) {
        put(toOffset, bytes, fromOffset, lengthBytes);
    }

    @Override
    public void clear(int offset, int lengthBytes) {
        Arrays.fill(bytes, offset, offset + lengthBytes, (byte) 0);
        changed(offset, lengthBytes);
    }

    private void changed(int offset, int lengthBytes) {
        if (changedLines != null && lengthBytes > 0) {
            changedLines.set(offset / LINE_BYTES, (offset + lengthBytes - 1) / LINE_BYTES + 1);
        }
    }
}

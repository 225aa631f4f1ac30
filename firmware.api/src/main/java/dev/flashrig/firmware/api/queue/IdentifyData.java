package dev.flashrig.firmware.api.queue;

import dev.flashrig.firmware.api.hardware.Geometry;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A view of the sector in the DB that answers {@link Opcode#IDENTIFY}. It is there even on a device without payloads.
 *
 * <pre>
 * offset  bytes  field
 *      0      8  capacity in sectors
 *      8      4  page size in bytes
 *     12      4  supported opcodes: bit n stands for opcode n
 *     16    496  reserved
 * </pre>
 */
public final class IdentifyData {
    private static final int CAPACITY_SECTORS = 0;
    private static final int PAGE_BYTES = 8;
    private static final int OPCODES = 12;

    private final ByteBuffer sector;

    /** Creates a view of one sector of the DB. */
    public IdentifyData(byte[] dataBuffer, int bufferIndex) {
        sector = ByteBuffer.wrap(dataBuffer, bufferIndex * Geometry.SECTOR_BYTES, Geometry.SECTOR_BYTES)
                .slice()
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Writes the whole sector, with the opcodes below 32 that the device supports. */
    public void write(long capacitySectors, int pageBytes, int... opcodes) {
        int supported = 0;
        for (int opcode : opcodes) {
            supported |= 1 << opcode;
        }
        sector.put(0, new byte[Geometry.SECTOR_BYTES])
                .putLong(CAPACITY_SECTORS, capacitySectors)
                .putInt(PAGE_BYTES, pageBytes)
                .putInt(OPCODES, supported);
    }

    /** The number of sectors that the host can address. */
    public long capacitySectors() {
        return sector.getLong(CAPACITY_SECTORS);
    }

    /** The size of a page. A write that covers whole pages needs no read-modify-write. */
    public int pageBytes() {
        return sector.getInt(PAGE_BYTES);
    }

    /** Whether the device knows an opcode. */
    public boolean supports(int opcode) {
        return opcode >= 0 && opcode < Integer.SIZE && (sector.getInt(OPCODES) & (1 << opcode)) != 0;
    }
}

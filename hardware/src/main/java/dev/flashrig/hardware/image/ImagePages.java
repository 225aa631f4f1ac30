package dev.flashrig.hardware.image;

import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.hardware.nand.PageStore;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The page records: data, spare area and a trailer with checksums. A record counts only if its trailer is intact and has
 * the block's generation, so an erase need not touch it.
 */
final class ImagePages implements PageStore {
    private static final Logger LOG = LoggerFactory.getLogger(ImagePages.class);

    // Offsets from the end of the data.
    private static final int PPN_OFFSET = Geometry.SPARE_BYTES;
    private static final int GENERATION_OFFSET = PPN_OFFSET + 4;
    private static final int FLAGS_OFFSET = GENERATION_OFFSET + 4;
    private static final int DATA_CRC_OFFSET = FLAGS_OFFSET + 4;
    private static final int TAIL_CRC_OFFSET = DATA_CRC_OFFSET + 4;
    private static final int TAIL_BYTES = TAIL_CRC_OFFSET + 4;

    private static final int HAS_DATA = 1;
    private static final int ROBUST = 2;

    private final Checksums checksums = new Checksums();
    private final ImageFile file;
    private final WordTable table;
    private final long offset;
    private final int pageBytes;
    private final int pagesPerBlock;
    private final byte[] record;
    private final ByteBuffer tail;
    private long errors;

    ImagePages(ImageFile file, Header header, WordTable table) {
        this.file = file;
        this.table = table;
        offset = header.pagesOffset();
        pageBytes = header.geometry().pageBytes();
        pagesPerBlock = header.geometry().pagesPerBlock();
        record = new byte[recordBytes(header.geometry())];
        tail = ByteBuffer.wrap(record).slice(pageBytes, TAIL_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    }

    static int recordBytes(Geometry geometry) {
        return geometry.pageBytes() + TAIL_BYTES;
    }

    /** The reads and writes that the host's disk has refused. */
    long errors() {
        return errors;
    }

    @Override
    public boolean write(NandCommand command, int block, int page, int generation) {
        boolean hasData = command.data().length != 0;
        if (hasData) {
            System.arraycopy(command.data(), 0, record, 0, pageBytes);
        }
        tail.put(0, command.spare())
                .putInt(PPN_OFFSET, command.ppn())
                .putInt(GENERATION_OFFSET, generation)
                .putInt(FLAGS_OFFSET, (hasData ? HAS_DATA : 0) | (command.isRobust() ? ROBUST : 0))
                .putInt(DATA_CRC_OFFSET, hasData ? checksums.of(record, 0, pageBytes) : 0)
                .putInt(TAIL_CRC_OFFSET, checksums.of(record, pageBytes, TAIL_CRC_OFFSET));
        try {
            writeRecord(command.ppn(), hasData ? 0 : pageBytes);
            return true;
        } catch (IOException e) {
            failed("write", e);
            tear(block, page);
            return false;
        }
    }

    /** A process that died may have left a good record just past the write pointer, which must not come to count. */
    @Override
    public void tear(int block, int page) {
        int ppn = block * pagesPerBlock + page;
        try {
            readRecord(ppn, pageBytes);
            if (isIntact(ppn)) {
                Arrays.fill(record, pageBytes, record.length, (byte) 0);
                writeRecord(ppn, pageBytes);
            }
        } catch (IOException e) {
            failed("write", e);
        }
    }

    @Override
    public Content read(NandCommand command, int block, int page, int generation) {
        boolean wantsData = command.op() == NandOp.READ && command.data().length != 0;
        try {
            readRecord(command.ppn(), wantsData ? 0 : pageBytes);
        } catch (IOException e) {
            failed("read", e);
            return Content.UNREACHABLE;
        }
        if (!isIntact(command.ppn()) || tail.getInt(GENERATION_OFFSET) != generation) {
            return Content.TORN;
        }
        tail.get(0, command.spare());
        int flags = tail.getInt(FLAGS_OFFSET);
        if (wantsData) {
            if ((flags & HAS_DATA) == 0) {
                Arrays.fill(record, 0, pageBytes, (byte) 0);
            } else if (checksums.of(record, 0, pageBytes) != tail.getInt(DATA_CRC_OFFSET)) {
                return Content.DAMAGED;
            }
            System.arraycopy(record, 0, command.data(), 0, pageBytes);
        }
        return (flags & ROBUST) == 0 ? Content.NORMAL : Content.ROBUST;
    }

    @Override
    public void erase(int block) {
        // The block's new generation outdates its records.
    }

    @Override
    public void keepState(int block, long state) {
        table.setBlockState(block, state);
    }

    private boolean isIntact(int ppn) {
        return tail.getInt(PPN_OFFSET) == ppn
                && tail.getInt(TAIL_CRC_OFFSET) == checksums.of(record, pageBytes, TAIL_CRC_OFFSET);
    }

    private void readRecord(int ppn, int from) throws IOException {
        file.read(offset + (long) ppn * record.length + from, record, from, record.length - from);
    }

    private void writeRecord(int ppn, int from) throws IOException {
        file.write(offset + (long) ppn * record.length + from, record, from, record.length - from);
    }

    private void failed(String action, IOException cause) {
        // A full disk fails every program, so the log thins out.
        if (Long.bitCount(++errors) == 1) {
            LOG.warn("cannot {} {}: {} (error {})", action, file.path(), cause.getMessage(), errors);
        }
    }
}

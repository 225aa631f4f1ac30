package dev.flashrig.firmware.wbuf.delta;

import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.firmware.wbuf.Job;
import dev.flashrig.firmware.wbuf.codec.Window;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Serves reads. A buffered page's code is copied and its bases are asked for at once, so later writes cannot disturb
 * it and need not wait for it.
 */
final class ReadPath {
    private static final int MOST_AT_ONCE = 4;

    private final DeltaParts parts;
    private final Pool<PageRead> reads = new Pool<>(PageRead::new);
    private int underWay;

    ReadPath(DeltaParts parts) {
        this.parts = parts;
    }

    /** Whether {@link #advance} would get through the read without waiting. */
    boolean hasRoomFor(Request read) {
        int needed = 0;
        for (int page = parts.pageOf(read.sector()); parts.sectorOf(page) < read.endSector(); page++) {
            needed += parts.log.of(page) == null ? 0 : 1;
        }
        return underWay + needed <= MOST_AT_ONCE;
    }

    /** Returns true when all of the job is under way, and false if it must wait. */
    boolean advance(Job job) {
        long endSector = job.request().endSector();
        for (int page = parts.pageOf(job.cursorSector()); parts.sectorOf(page) < endSector; page++) {
            if (parts.log.of(page) != null) {
                long from = Math.max(job.cursorSector(), parts.sectorOf(page));
                if (underWay == MOST_AT_ONCE) {
                    return false;
                }
                long missingFrom = job.cursorSector();
                job.advanceTo(Math.min(endSector, parts.sectorOf(page + 1)));
                reads.take().start(job, page, from);
                parts.jobs.forward(job, missingFrom, from);
            }
        }
        parts.jobs.forward(job, job.cursorSector(), endSector);
        return true;
    }

    private final class PageRead {
        private final Workspace space = parts.newWorkspace(this::decoded);
        private @Nullable Job job;
        private long fromSector;
        private int lengthSectors;

        void start(Job read, int page, long from) {
            Entry entry = Objects.requireNonNull(parts.log.of(page));
            job = read;
            fromSector = from;
            lengthSectors = (int) (read.cursorSector() - from);
            underWay++;
            read.hold();
            space.clear();
            space.want(entry);
            space.run(entry.form == Entry.Form.RAW ? 0 : 1);
        }

        private void decoded() {
            Job read = Objects.requireNonNull(job);
            if (space.hasDecoded()) {
                Payload.copy(
                        space.window.bytes(),
                        space.window.offset(Window.TARGET)
                                + (int) (fromSector % parts.sectorsPerPage) * Geometry.SECTOR_BYTES,
                        read.request().data(),
                        read.offsetOf(fromSector),
                        lengthSectors * Geometry.SECTOR_BYTES);
            } else {
                read.report(Status.IO_ERROR);
            }
            underWay--;
            reads.release(this);
            parts.jobs.release(read);
            parts.wake.fire();
        }
    }
}

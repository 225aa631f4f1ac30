package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the map on flash: where each segment is, which are out of date, and when they are written.
 *
 * <p>A segment is written for three reasons. A trim leaves no data page that recovery could learn it from, so it is
 * complete only when its segments are on flash. A mapping cache writes one to make room. A checkpoint writes all that
 * are out of date, so that recovery need not look at anything programmed before it began.
 */
final class MapPages {
    static final int NO_PAGE = -1;

    /** Checkpoints are spaced so that they add at most one program in this many. */
    private static final int PROGRAMS_PER_CHECKPOINT_PAGE = 256;

    private static final int NOT_RUNNING = -1;
    private static final Done NOBODY = status -> {};

    /** Hears how a trim or a checkpoint ended. */
    @FunctionalInterface
    interface Done {
        void done(Status status);
    }

    private final Core core;
    private final Layout layout;
    private final int minCheckpointPrograms;
    private final int[] directory;
    private final int[] versions;
    private final boolean[] dirty;
    private final boolean[] queued;
    private final @Nullable SegmentWrite[] writing;
    private final Pool<SegmentWrite> pool;
    private final IntArrayList queue = new IntArrayList();
    private final Counter reads;
    private final Counter checkpoints;
    private int dirtyCount;
    private int writesInFlight;
    private boolean advancing;

    private long horizon;
    private long lastTrim;
    private long programsSinceCheckpoint;

    private int checkpointCursor = NOT_RUNNING;
    private long checkpointHorizon;
    private int checkpointWrites;
    private Status checkpointStatus = Status.OK;
    private Done checkpointDone = NOBODY;

    private int trimNext;
    private int trimEnd;
    private boolean trimWriting;
    private Done trimDone = NOBODY;

    MapPages(Core core) {
        this.core = core;
        layout = core.layout;
        minCheckpointPrograms = core.context.get(FtlOptions.CHECKPOINT_PAGES);
        directory = new int[layout.segments];
        Arrays.fill(directory, NO_PAGE);
        versions = new int[layout.segments];
        dirty = new boolean[layout.segments];
        queued = new boolean[layout.segments];
        writing = new SegmentWrite[layout.segments];
        pool = new Pool<>(() -> new SegmentWrite(core));
        reads = core.context.counter("ftl.map_page_reads");
        checkpoints = core.context.counter("ftl.checkpoints");
    }

    int ppnOf(int segment) {
        return directory[segment];
    }

    /** Changes whenever the segment's content on flash does. */
    int versionOf(int segment) {
        return versions[segment];
    }

    boolean isDirty(int segment) {
        return dirty[segment];
    }

    long horizon() {
        return horizon;
    }

    long lastTrim() {
        return lastTrim;
    }

    long programsSinceCheckpoint() {
        return programsSinceCheckpoint;
    }

    void continueFrom(long horizon, long lastTrim, long programsSinceCheckpoint) {
        this.horizon = horizon;
        this.lastTrim = lastTrim;
        this.programsSinceCheckpoint = programsSinceCheckpoint;
    }

    void setDirty(int segment, boolean isDirty) {
        if (dirty[segment] != isDirty) {
            dirty[segment] = isDirty;
            dirtyCount += isDirty ? 1 : -1;
        }
    }

    /** Whether a newer copy of the segment is being programmed. */
    boolean isBeingReplaced(int segment) {
        SegmentWrite write = writing[segment];
        return write != null && write.isSealed();
    }

    /** Whether the page that records the unit's trim is being programmed. */
    boolean isBeingTrimmed(int lpn) {
        SegmentWrite write = trimWriting ? writing[layout.segmentOf(lpn)] : null;
        return write != null && write.isSealed() && write.trims(lpn);
    }

    /** Starts reading the segment's copy on flash; the listener must call {@link Core#readEnded}. */
    void read(int segment, NandCommand command, MapPage page) {
        reads.increment();
        core.read(command.set(NandOp.READ, directory[segment], page.bytes()));
    }

    /** The segment is now in this page. */
    void relocate(int segment, int ppn) {
        for (int slot = 0; slot < layout.unitsPerPage; slot++) {
            core.blocks.validate(layout.address(ppn, slot));
            if (directory[segment] != NO_PAGE) {
                core.invalidate(layout.address(directory[segment], slot));
            }
        }
        directory[segment] = ppn;
    }

    void rewritten(int segment, int ppn) {
        relocate(segment, ppn);
        versions[segment]++;
    }

    /** A trim's page is being sealed, and no write of the host's is in flight. */
    void noteTrim() {
        lastTrim = core.writer.nextSequence();
    }

    /** Has the segment written soon; {@link Mapping#writeEnded} follows. */
    void write(int segment) {
        if (!queued[segment]) {
            queued[segment] = true;
            queue.add(segment);
        }
        advance();
    }

    /** Unmaps the units for good. There is one trim at a time. */
    void trim(int firstLpn, int endLpn, Done done) {
        trimNext = firstLpn;
        trimEnd = endLpn;
        trimDone = done;
        advance();
    }

    /** Writes every segment that is out of date. If a checkpoint is running, this only waits for that one. */
    void checkpoint(Done done) {
        checkpointDone = done;
        if (checkpointCursor == NOT_RUNNING) {
            checkpointCursor = 0;
            checkpointHorizon = core.writer.settledSequence();
            checkpointStatus = Status.OK;
            programsSinceCheckpoint = 0;
            // Writes under way have cleared their segments' marks, so the checkpoint depends on them too.
            for (SegmentWrite write : writing) {
                if (write != null) {
                    write.countForCheckpoint();
                    checkpointWrites++;
                }
            }
        }
        advance();
    }

    void programEnded() {
        programsSinceCheckpoint++;
        if (checkpointCursor == NOT_RUNNING
                && programsSinceCheckpoint
                        >= Math.max(minCheckpointPrograms, (long) PROGRAMS_PER_CHECKPOINT_PAGE * dirtyCount)) {
            checkpoint(NOBODY);
        }
    }

    /** Starts a checkpoint if the mapping has asked for one. */
    void checkpointIfWanted() {
        if (checkpointCursor == NOT_RUNNING && core.mapping.wantsCheckpoint() && !core.writer.isReadOnly()) {
            checkpoint(NOBODY);
        }
    }

    void ended(SegmentWrite write, int segment, Status status) {
        writing[segment] = null;
        writesInFlight--;
        if (write.countsForCheckpoint()) {
            checkpointWrites--;
            checkpointStatus = status == Status.OK ? checkpointStatus : status;
        }
        boolean trimEnded = write.isTrim() && (status != Status.OK || trimNext == trimEnd);
        trimWriting &= !write.isTrim();
        if (trimEnded) {
            trimNext = trimEnd;
        }
        pool.release(write);
        core.mapping.writeEnded(segment);
        if (trimEnded) {
            trimDone.done(status);
        }
        advance();
    }

    private void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        boolean progressed = true;
        while (progressed) {
            progressed = advanceTrim() || advanceCheckpoint() || advanceQueue();
        }
        advancing = false;
    }

    private boolean advanceTrim() {
        if (trimWriting || trimNext == trimEnd || writing[layout.segmentOf(trimNext)] != null) {
            return false;
        }
        int segment = layout.segmentOf(trimNext);
        int first = trimNext;
        trimNext = (int) Math.min(trimEnd, (long) layout.firstLpn(segment) + layout.entriesPerSegment);
        trimWriting = true;
        start(segment, first, trimNext);
        return true;
    }

    private boolean advanceCheckpoint() {
        if (checkpointCursor == NOT_RUNNING) {
            return false;
        }
        while (checkpointCursor < dirty.length && (!dirty[checkpointCursor] || checkpointStatus != Status.OK)) {
            checkpointCursor++;
        }
        if (checkpointCursor < dirty.length) {
            // One page at a time, so that the host's commands get in between.
            if (checkpointWrites > 0 || writing[checkpointCursor] != null) {
                return false;
            }
            start(checkpointCursor, 0, 0);
            checkpointCursor++;
        } else if (checkpointWrites == 0) {
            endCheckpoint();
        } else {
            return false;
        }
        return true;
    }

    private void endCheckpoint() {
        checkpointCursor = NOT_RUNNING;
        if (checkpointStatus == Status.OK) {
            horizon = checkpointHorizon;
            checkpoints.increment();
        }
        Done done = checkpointDone;
        checkpointDone = NOBODY;
        done.done(checkpointStatus);
    }

    private boolean advanceQueue() {
        for (int i = 0; i < queue.size() && writesInFlight < layout.geometry.dies(); i++) {
            int segment = queue.getInt(i);
            if (writing[segment] == null) {
                queue.removeInt(i);
                queued[segment] = false;
                start(segment, 0, 0);
                return true;
            }
        }
        return false;
    }

    private void start(int segment, int trimFirstLpn, int trimEndLpn) {
        SegmentWrite write = pool.take();
        writing[segment] = write;
        writesInFlight++;
        // Any write of a segment that the cursor has not passed may be the one that the checkpoint relies on.
        boolean forCheckpoint = checkpointCursor != NOT_RUNNING && segment >= checkpointCursor;
        if (forCheckpoint) {
            checkpointWrites++;
        }
        write.start(segment, trimFirstLpn, trimEndLpn, forCheckpoint);
    }
}

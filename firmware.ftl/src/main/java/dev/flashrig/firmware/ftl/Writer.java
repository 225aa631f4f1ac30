package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandStatus;
import dev.flashrig.firmware.api.layer.Status;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Programs pages: numbers them, makes them wait for room, and tries again elsewhere when a program fails. */
final class Writer {
    private final Core core;
    private final BlockTable blocks;
    private final Allocator allocator;
    private final Deque<PageWrite> waiting = new ArrayDeque<>();
    private final Counter retries;
    private @Nullable PageWrite oldest;
    private @Nullable PageWrite youngest;
    private long nextSequence = 1;
    private boolean outOfRoom;
    private boolean advancing;

    Writer(Core core) {
        this.core = core;
        blocks = core.blocks;
        allocator = core.allocator;
        retries = core.context.counter("ftl.program_retries");
    }

    long nextSequence() {
        return nextSequence;
    }

    void continueFrom(long sequence) {
        nextSequence = sequence;
    }

    /** Every program up to this sequence number has ended, and the map shows it. */
    long settledSequence() {
        return (oldest == null ? nextSequence : oldest.sequence) - 1;
    }

    boolean isReadOnly() {
        return outOfRoom || isWornOut();
    }

    /** Writes a page once that leaves garbage collection enough room. Pages take their turn. */
    void submit(PageWrite write) {
        write.queuedAtNanos = core.clock.nowNanos();
        waiting.addLast(write);
        core.collector.resume();
        advance();
    }

    /** Writes a page at once, out of the room that is kept for garbage collection. */
    void submitFromReserve(PageWrite write) {
        if (!write.isStillNeeded()) {
            write.finish(Status.OK);
            return;
        }
        int ppn = allocator.allocateAnywhere(write.stream);
        if (ppn == Allocator.NO_PAGE) {
            giveUp(write, Status.READ_ONLY);
        } else {
            program(write, ppn);
        }
    }

    /** Starts whatever can start: waiting pages first, then collections. */
    void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        do {
            while (!waiting.isEmpty()) {
                if (!admitFirst()) {
                    advancing = false;
                    return;
                }
            }
            core.collector.advance(false);
        } while (!waiting.isEmpty());
        advancing = false;
    }

    void programEnded(PageWrite write) {
        NandStatus status = write.command.status();
        int ppn = write.command.ppn();
        if (status == NandStatus.OK) {
            write.apply(ppn);
        }
        unlink(write);
        allocator.programEnded(layout().geometry.blockOf(ppn), status == NandStatus.FAILED);
        if (status == NandStatus.OK) {
            write.finish(Status.OK);
        } else if (status == NandStatus.FAILED) {
            retries.increment();
            // Not behind the waiting pages: a collection may be waiting for this one to replace a unit of its victim.
            submitFromReserve(write);
        } else {
            giveUp(write, Status.IO_ERROR);
        }
        core.mapPages.programEnded();
        advance();
    }

    /** Returns false if the first waiting page must wait for a collection. */
    private boolean admitFirst() {
        Collector collector = core.collector;
        int stream = waiting.getFirst().stream;
        int ppn = isWornOut() || !collector.hasRoomToSpare()
                ? Allocator.NO_PAGE
                : allocator.allocate(stream, collector.keptFreeBlocks());
        if (ppn == Allocator.NO_PAGE && !isWornOut()) {
            collector.advance(true);
            // A program in flight may turn an old copy into the garbage that is lacking.
            if (collector.isBusy() || (oldest != null && !collector.hasRoomToSpare())) {
                return false;
            }
            ppn = collector.hasRoomToSpare() ? allocator.allocateAnywhere(stream) : Allocator.NO_PAGE;
        }
        PageWrite write = waiting.removeFirst();
        write.waitedForRoomNanos = core.clock.nowNanos() - write.queuedAtNanos;
        if (ppn == Allocator.NO_PAGE) {
            outOfRoom = collector.haltedBy() != Status.IO_ERROR;
            write.finish(outOfRoom ? Status.READ_ONLY : Status.IO_ERROR);
        } else {
            outOfRoom = false;
            program(write, ppn);
        }
        return true;
    }

    private void program(PageWrite write, int ppn) {
        write.seal(ppn);
        int block = layout().geometry.blockOf(ppn);
        blocks.hasMap[block] |= write.spare.isMap();
        write.spare.setBlock(
                blocks.streams[block], blocks.eraseCount(block), blocks.hasMap[block], layout().unitsPerPage);
        write.sequence = nextSequence++;
        write.spare.setOrder(write.sequence, core.mapPages.horizon());
        write.older = youngest;
        write.younger = null;
        if (youngest == null) {
            oldest = write;
        } else {
            youngest.younger = write;
        }
        youngest = write;
        core.flash.submit(write.command);
    }

    private void unlink(PageWrite write) {
        if (write.older == null) {
            oldest = write.younger;
        } else {
            write.older.younger = write.younger;
        }
        if (write.younger == null) {
            youngest = write.older;
        } else {
            write.younger.older = write.older;
        }
    }

    /** Collections count on sealed pages to arrive, so they are called off when one does not. */
    private void giveUp(PageWrite write, Status status) {
        core.collector.halt(status);
        write.finish(status);
    }

    private boolean isWornOut() {
        return blocks.lostBlocks() > 0 && blocks.spareBlocks() < Layout.MIN_SPARE_BLOCKS;
    }

    private Layout layout() {
        return core.layout;
    }
}

package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.hardware.NandStatus;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Status;
import org.jspecify.annotations.Nullable;

/** Empties one block and erases it: reads its valid pages a few at a time, and packs their units into new pages. */
final class BlockCollection {
    /** Pages being read or programmed at once. More would only lengthen the queues that host commands wait in. */
    private static final int WINDOW_PAGES = 4;

    private final Core core;
    private final Layout layout;
    private final BlockTable blocks;
    private final Pool<Read> reads = new Pool<>(Read::new);
    private final Pool<UnitMove> unitMoves;
    private final Pool<MapMove> mapMoves;
    private final NandCommand erase = new NandCommand(this::erased);
    private final Counter lostUnits;
    private int victim;
    private boolean cold;
    private int nextPage;
    private int readsInFlight;
    private int movesInFlight;
    private int committedPages;
    private @Nullable UnitMove packing;
    private boolean calledOff;
    private boolean stranded;
    private boolean ending;

    BlockCollection(Core core) {
        this.core = core;
        layout = core.layout;
        blocks = core.blocks;
        unitMoves = new Pool<>(() -> new UnitMove(core, this));
        mapMoves = new Pool<>(() -> new MapMove(core, this));
        lostUnits = core.context.counter("ftl.lost_units");
    }

    int victim() {
        return victim;
    }

    /** Starts on a block; a cold one is moved for its wear, not for room. */
    void start(int block, boolean cold) {
        victim = block;
        this.cold = cold;
        nextPage = 0;
        committedPages = blocks.cost(block);
        calledOff = false;
        stranded = false;
        ending = false;
        blocks.set(block, BlockTable.State.COLLECTING);
        core.placement.collecting(block);
        advance();
    }

    void callOff() {
        calledOff = true;
        finishIfDone();
    }

    void moved(UnitMove move) {
        unitMoves.release(move);
        movesInFlight--;
        advance();
    }

    void moved(MapMove move) {
        mapMoves.release(move);
        movesInFlight--;
        advance();
    }

    /**
     * Ends the collection if nothing is left to wait for. Units that were skipped because their replacement is being
     * programmed stay valid until it has arrived, so the erase cannot destroy the only durable copy.
     */
    void finishIfDone() {
        if (ending || readsInFlight + movesInFlight > 0 || !(calledOff || (isScanned() && packing == null))) {
            return;
        }
        boolean empty = blocks.validUnits(victim) == 0;
        if (empty ? blocks.readsInFlight[victim] > 0 : !calledOff && !stranded) {
            return;
        }
        ending = true;
        packing = null;
        core.collector.uncommit(committedPages);
        if (!empty) {
            leave();
        } else if (blocks.failing[victim]) {
            retire();
        } else {
            core.flash.submit(erase.set(NandOp.ERASE, victim * layout.pagesPerBlock, Payload.NONE)
                    .background(true));
        }
    }

    private void advance() {
        while (!calledOff && !isScanned() && readsInFlight + movesInFlight < WINDOW_PAGES) {
            int ppn = victim * layout.pagesPerBlock + nextPage++;
            if (blocks.hasValidUnit(ppn)) {
                readsInFlight++;
                reads.take().start(ppn);
            }
        }
        UnitMove last = packing;
        if (last != null && !calledOff && isScanned() && readsInFlight == 0) {
            packing = null;
            send(last);
        } else {
            finishIfDone();
        }
    }

    private boolean isScanned() {
        return nextPage == layout.pagesPerBlock;
    }

    private void send(PageWrite move) {
        if (committedPages > 0) {
            committedPages--;
            core.collector.uncommit(1);
        }
        movesInFlight++;
        core.writer.submitFromReserve(move);
    }

    private void take(NandCommand read, Spare spare) {
        NandStatus status = read.status();
        boolean intact = status == NandStatus.OK || status == NandStatus.WEAK;
        if (status == NandStatus.IMAGE_ERROR) {
            core.collector.halt(Status.IO_ERROR);
        } else if (intact && spare.isMap()) {
            send(mapMoves.take().of(read, spare));
        } else if (intact || (status == NandStatus.UNCORRECTABLE && !spare.isMap())) {
            for (int slot = 0; slot < layout.unitsPerPage && !calledOff; slot++) {
                if (blocks.isValid(layout.address(read.ppn(), slot))) {
                    pack(read, spare, slot, intact);
                }
            }
        } else {
            stranded = true;
        }
    }

    private void pack(NandCommand read, Spare spare, int slot, boolean intact) {
        int lpn = spare.lpn(slot);
        UnitMove move = packing;
        if (move == null) {
            move = unitMoves.take().start(cold ? Allocator.COLD_STREAM : core.placement.streamForMove(lpn, victim));
        }
        if (!intact && !spare.isLost(slot)) {
            lostUnits.increment();
        }
        move.add(lpn, layout.address(read.ppn(), slot), read.data(), !intact || spare.isLost(slot));
        packing = move.isFull() ? null : move;
        if (packing == null) {
            send(move);
        }
    }

    private void erased(NandCommand command) {
        switch (command.status()) {
            case OK -> {
                core.allocator.release(victim);
                core.wear.erased(victim);
                core.collector.ended(this);
            }
            case FAILED -> retire();
            default -> {
                core.collector.halt(Status.IO_ERROR);
                leave();
            }
        }
        core.writer.advance();
    }

    private void retire() {
        core.flash.markBad(victim);
        blocks.set(victim, BlockTable.State.BAD);
        core.wear.erased(victim);
        core.collector.ended(this);
    }

    private void leave() {
        if (stranded) {
            blocks.set(victim, BlockTable.State.STRANDED);
        } else {
            core.allocator.shelve(victim);
        }
        core.collector.ended(this);
    }

    private final class Read implements NandCommand.Listener {
        private final NandCommand command = new NandCommand(this);
        private final Spare spare = new Spare(command);
        private byte[] buffer = core.context.newPayload(layout.geometry.pageBytes());

        void start(int ppn) {
            // Map pages have bytes even on a device without payloads.
            boolean needsBytes = blocks.hasMap[victim] || core.context.hasPayloads();
            if (needsBytes && buffer.length == 0) {
                buffer = new byte[layout.geometry.pageBytes()];
            }
            core.flash.submit(command.set(NandOp.READ, ppn, needsBytes ? buffer : Payload.NONE)
                    .background(true));
        }

        @Override
        public void completed(NandCommand read) {
            if (!calledOff) {
                take(read, spare);
            }
            reads.release(this);
            readsInFlight--;
            advance();
            if (ending) {
                core.writer.advance();
            }
        }
    }
}

package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.firmware.api.policy.Blocks;
import dev.flashrig.firmware.api.policy.GcPolicy;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/**
 * Decides when to collect, and which block.
 *
 * <p>It always makes progress. The host may not use the last two blocks' worth of room, which is enough to empty any
 * block with one to spare for pages that power cuts tear. The spare blocks are more than that, so when room is short
 * there is garbage somewhere; and if the policy does not find it, the collector does.
 */
final class Collector {
    private static final int RESERVED_BLOCKS = 2;
    private static final int MAX_RESERVED_FOR_FAILURES = 4;
    private static final int IDLE_STRIPES = 4;

    private final Core core;
    private final BlockTable blocks;
    private final Allocator allocator;
    private final int pagesPerBlock;
    private final GcPolicy policy;
    private final Pool<BlockCollection> pool;
    private final List<BlockCollection> running = new ArrayList<>();
    private final IntArrayList weak = new IntArrayList();
    private final Counter collections;
    private final Counter idleCollections;
    private final Counter refreshes;
    private final Counter wearMoves;
    private long committedPages;
    private int fruitless;
    private Status haltedBy = Status.OK;

    Collector(Core core) {
        this.core = core;
        blocks = core.blocks;
        allocator = core.allocator;
        pagesPerBlock = core.layout.pagesPerBlock;
        policy = core.context.gcPolicy(FtlOptions.GC, blocks);
        blocks.tell(policy);
        pool = new Pool<>(() -> new BlockCollection(core));
        collections = core.context.counter("gc.collections");
        idleCollections = core.context.counter("gc.idle_collections");
        refreshes = core.context.counter("gc.refreshes");
        wearMoves = core.context.counter("gc.wear_moves");
    }

    boolean isBusy() {
        return !running.isEmpty();
    }

    /** Whether a page can go to the host without cutting into the reserve. */
    boolean hasRoomToSpare() {
        return slackPages() > reservedPages();
    }

    /** The free blocks that the host leaves to the collector's own streams. */
    int keptFreeBlocks() {
        return Math.max(reservedBlocks(), allocator.width());
    }

    /** Starts the collections that are due. */
    void advance(boolean hostWaits) {
        boolean started = true;
        while (started && haltedBy == Status.OK && running.size() < core.layout.geometry.dies()) {
            started = startFailed() || startWeak() || startForRoom(hostWaits && running.isEmpty() && !hasRoomToSpare());
        }
    }

    /** Collects one block ahead of need, if that wins enough to be worth its wear. */
    void useIdleTime() {
        int extraBlocks = Math.min(blocks.spareBlocks() / 8, IDLE_STRIPES * allocator.width());
        if (haltedBy == Status.OK
                && allocator.freeBlocks() < wantedFreeBlocks() + extraBlocks
                && blocks.gainPages() >= 2L * pagesPerBlock
                && startOrdinary()) {
            idleCollections.increment();
        }
    }

    /** A read has barely succeeded, so the block's data should move before the next one fails. */
    void refresh(int block) {
        if (!weak.contains(block)) {
            weak.add(block);
        }
    }

    /** A page could not be written. Collections stop where they are, until the next write has the device try again. */
    void halt(Status cause) {
        haltedBy = cause;
        for (int i = running.size() - 1; i >= 0; i--) {
            running.get(i).callOff();
        }
    }

    void resume() {
        haltedBy = Status.OK;
    }

    Status haltedBy() {
        return haltedBy;
    }

    /** The block has lost its last valid unit or its last reader, either of which its collection may be waiting for. */
    void recheck(int block) {
        for (int i = 0; i < running.size(); i++) {
            if (running.get(i).victim() == block) {
                running.get(i).finishIfDone();
                return;
            }
        }
    }

    /** A collection has used, or no longer needs, pages that were set aside for it. */
    void uncommit(int pages) {
        committedPages -= pages;
    }

    void ended(BlockCollection collection) {
        weak.rem(collection.victim());
        running.remove(collection);
        pool.release(collection);
    }

    /** A failed block gives no room back, so it is emptied only out of room that can be spared. */
    private boolean startFailed() {
        IntArrayList failed = allocator.failedBlocks();
        if (failed.isEmpty() || slackPages() - blocks.cost(failed.topInt()) < reservedPages()) {
            return false;
        }
        start(failed.popInt(), false);
        return true;
    }

    private boolean startWeak() {
        for (int i = 0; i < weak.size(); i++) {
            int block = weak.getInt(i);
            if (claim(block, pagesPerBlock)) {
                refreshes.increment();
                start(block, false);
                return true;
            }
        }
        return false;
    }

    private boolean startForRoom(boolean urgent) {
        // Without a request in flight there is no hurry. Waiting for idle time keeps the drain of a swap short.
        if (!urgent && (allocator.freeBlocks() + running.size() >= wantedFreeBlocks() || !core.host.isBusy())) {
            return false;
        }
        // With less than a block of garbage in all, no amount of collecting frees one.
        if (blocks.gainPages() >= (urgent ? 1 : pagesPerBlock) && (startCold() || startOrdinary())) {
            return true;
        }
        return urgent && startLastResort();
    }

    private boolean startCold() {
        int block = fruitless > blocks.count() ? Blocks.NONE : core.wear.coldBlock();
        if (block == Blocks.NONE || !claim(block, pagesPerBlock)) {
            return false;
        }
        wearMoves.increment();
        fruitless++;
        start(block, true);
        return true;
    }

    private boolean startOrdinary() {
        int block = blocks.emptyCandidate();
        if (block == Blocks.NONE) {
            if (slackPages() < 2L * pagesPerBlock) {
                return false;
            }
            block = fruitless > blocks.count() ? blocks.emptiestCandidate() : policy.victim();
        }
        fruitless = blocks.gain(block) == 0 ? fruitless + 1 : 0;
        start(block, false);
        return true;
    }

    /** Takes the emptiest block with no margin, or else an open one in which garbage is trapped. */
    private boolean startLastResort() {
        int block = blocks.emptiestCandidate();
        if (block == Blocks.NONE || blocks.gain(block) == 0 || !claim(block, 0)) {
            block = openBlockWithGarbage();
        }
        if (block != Blocks.NONE) {
            start(block, false);
        }
        return block != Blocks.NONE;
    }

    private int openBlockWithGarbage() {
        for (int block = 0; block < blocks.count(); block++) {
            if (blocks.state(block) == BlockTable.State.OPEN
                    && blocks.writtenPages[block] > blocks.cost(block)
                    && claim(block, 0)) {
                return block;
            }
        }
        return Blocks.NONE;
    }

    /** Makes the block a candidate, closing it if it is open, provided that emptying it leaves this much room. */
    private boolean claim(int block, int marginPages) {
        if (!blocks.isMovable(block)
                || slackPages() - allocator.unwrittenPages(block) - blocks.cost(block) < marginPages) {
            return false;
        }
        if (!blocks.isCandidate(block)) {
            allocator.close(block);
        }
        return true;
    }

    private void start(int victim, boolean cold) {
        collections.increment();
        committedPages += blocks.cost(victim);
        BlockCollection collection = pool.take();
        running.add(collection);
        collection.start(victim, cold);
    }

    private long slackPages() {
        return allocator.roomPages() - committedPages;
    }

    private int wantedFreeBlocks() {
        return keptFreeBlocks() + allocator.width() + (allocator.failedBlocks().isEmpty() ? 0 : 1);
    }

    private long reservedPages() {
        return (long) reservedBlocks() * pagesPerBlock;
    }

    /** Blocks fail in bursts, each taking room with it, so a device that has lost one keeps more in reserve. */
    private int reservedBlocks() {
        return RESERVED_BLOCKS
                + (blocks.lostBlocks() == 0
                        ? 0
                        : Math.max(
                                0,
                                Math.min(
                                        MAX_RESERVED_FOR_FAILURES,
                                        (blocks.spareBlocks() - Layout.MIN_SPARE_BLOCKS) / 2)));
    }
}

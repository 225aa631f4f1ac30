package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Status;

/** A map page that garbage collection moves, under the same rule as a {@link UnitMove}. What it covers does not change. */
final class MapMove extends PageWrite {
    private final BlockCollection collection;
    private final byte[] page;
    private final Counter movedPages;
    private int source;
    private int segment;
    private long completeUpTo;
    private long lastTrim;

    MapMove(Core core, BlockCollection collection) {
        super(core);
        this.collection = collection;
        page = new byte[core.layout.geometry.pageBytes()];
        movedPages = core.context.counter("gc.moved_map_pages");
        stream = Allocator.MAP_STREAM;
    }

    MapMove of(NandCommand read, Spare readSpare) {
        System.arraycopy(read.data(), 0, page, 0, page.length);
        source = read.ppn();
        segment = readSpare.segment();
        completeUpTo = readSpare.completeUpTo();
        lastTrim = readSpare.lastTrim();
        return this;
    }

    @Override
    boolean isStillNeeded() {
        return core.mapPages.ppnOf(segment) == source && !core.mapPages.isBeingReplaced(segment);
    }

    @Override
    void seal(int ppn) {
        command.set(NandOp.PROGRAM, ppn, page).background(true).robust(true);
        spare.startMap(segment, completeUpTo, lastTrim);
    }

    @Override
    void apply(int ppn) {
        movedPages.increment();
        if (core.mapPages.ppnOf(segment) == source) {
            core.mapPages.relocate(segment, ppn);
        }
    }

    @Override
    void finish(Status status) {
        collection.moved(this);
    }
}

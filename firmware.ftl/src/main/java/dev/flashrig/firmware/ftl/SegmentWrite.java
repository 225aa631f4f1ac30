package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Status;
import java.util.Arrays;

/** Writes one segment of the map, perhaps with a range of it trimmed. The trim takes effect when the page has arrived. */
final class SegmentWrite extends PageWrite {
    private final Layout layout;
    private final MapPage page;
    private final NandCommand read = new NandCommand(this::wasRead);
    private final int[] onFlash;
    private final int[] entries;
    private final Counter programs;
    private int segment;
    private int trimFirstLpn;
    private int trimEndLpn;
    private boolean forCheckpoint;
    private boolean sealed;

    SegmentWrite(Core core) {
        super(core);
        layout = core.layout;
        page = new MapPage(layout);
        onFlash = new int[layout.entriesPerSegment];
        entries = new int[layout.entriesPerSegment];
        programs = core.context.counter("ftl.map_page_programs");
        stream = Allocator.MAP_STREAM;
    }

    void start(int segment, int trimFirstLpn, int trimEndLpn, boolean forCheckpoint) {
        this.segment = segment;
        this.trimFirstLpn = trimFirstLpn;
        this.trimEndLpn = trimEndLpn;
        this.forCheckpoint = forCheckpoint;
        sealed = false;
        MapPages mapPages = core.mapPages;
        if (mapPages.ppnOf(segment) == MapPages.NO_PAGE && !mapPages.isDirty(segment) && isTrim()) {
            finish(Status.OK);
        } else if (mapPages.ppnOf(segment) == MapPages.NO_PAGE || core.mapping.knowsAll(segment)) {
            Arrays.fill(onFlash, Layout.UNMAPPED);
            submit();
        } else {
            mapPages.read(segment, read, page);
        }
    }

    boolean isTrim() {
        return trimFirstLpn < trimEndLpn;
    }

    boolean trims(int lpn) {
        return lpn >= trimFirstLpn && lpn < trimEndLpn;
    }

    boolean isSealed() {
        return sealed;
    }

    void countForCheckpoint() {
        forCheckpoint = true;
    }

    boolean countsForCheckpoint() {
        return forCheckpoint;
    }

    @Override
    void seal(int ppn) {
        sealed = true;
        takeCurrentEntries();
        if (isTrim()) {
            Arrays.fill(entries, index(trimFirstLpn), index(trimEndLpn), Layout.UNMAPPED);
            core.mapPages.noteTrim();
        }
        page.encode(entries);
        core.mapPages.setDirty(segment, false);
        command.set(NandOp.PROGRAM, ppn, page.bytes()).robust(true);
        spare.startMap(segment, core.writer.settledSequence(), core.mapPages.lastTrim());
    }

    @Override
    void apply(int ppn) {
        programs.increment();
        core.mapPages.rewritten(segment, ppn);
        if (isTrim()) {
            // Not the addresses seen at sealing: a collection may have moved the units since.
            takeCurrentEntries();
            for (int lpn = trimFirstLpn; lpn < trimEndLpn; lpn++) {
                if (entries[index(lpn)] != Layout.UNMAPPED) {
                    core.invalidate(entries[index(lpn)]);
                    core.mapping.update(lpn, Layout.UNMAPPED);
                }
            }
            page.decodeTo(entries);
        }
        core.mapping.stored(segment, entries);
    }

    @Override
    void finish(Status status) {
        if (sealed && status != Status.OK) {
            core.mapPages.setDirty(segment, true);
        }
        core.mapPages.ended(this, segment, status);
    }

    private void wasRead(NandCommand ended) {
        if (core.readEnded(ended)) {
            page.decodeTo(onFlash);
            submit();
        } else {
            finish(Status.IO_ERROR);
        }
    }

    private void submit() {
        if (isTrim() && isAlreadyUnmapped()) {
            finish(Status.OK);
        } else {
            core.writer.submit(this);
        }
    }

    private boolean isAlreadyUnmapped() {
        takeCurrentEntries();
        for (int lpn = trimFirstLpn; lpn < trimEndLpn; lpn++) {
            if (entries[index(lpn)] != Layout.UNMAPPED) {
                return false;
            }
        }
        return true;
    }

    private void takeCurrentEntries() {
        System.arraycopy(onFlash, 0, entries, 0, entries.length);
        core.mapping.overlay(segment, entries);
    }

    private int index(int lpn) {
        return lpn - layout.firstLpn(segment);
    }
}

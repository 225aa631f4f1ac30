package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.hardware.NandStatus;
import dev.flashrig.firmware.api.layer.Ftl;
import dev.flashrig.firmware.api.layer.Handover;
import dev.flashrig.firmware.api.layer.Outcome;
import dev.flashrig.firmware.api.layer.Request;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The life of either FTL: recovery or handover at the start, and handover or a last checkpoint at the end. */
final class LogFtl implements Ftl {
    private final Core core;
    private final Layout layout;
    private final boolean backgroundGc;
    private Handover handover = Handover.NONE;
    private long sequenceAtStart;

    LogFtl(Core core) {
        this.core = core;
        layout = core.layout;
        backgroundGc = core.context.get(FtlOptions.BACKGROUND_GC);
        core.context.gauge("ftl.free_blocks", core.allocator::freeBlocks);
        core.context.gauge("ftl.spare_blocks", core.blocks::spareBlocks);
        core.context.gauge("ftl.read_only", () -> core.writer.isReadOnly() ? 1 : 0);
        // Counted by parts that are made on demand, but shown from the start.
        List.of(
                        "gc.moved_units",
                        "gc.moved_map_pages",
                        "ftl.lost_units",
                        "ftl.read_modify_writes",
                        "ftl.map_page_programs")
                .forEach(core.context::counter);
    }

    @Override
    public void submit(Request request) {
        handover = Handover.NONE;
        core.host.submit(request);
        core.mapPages.checkpointIfWanted();
    }

    @Override
    public void start(Handover previous, Outcome outcome) {
        Consumer<FtlState> install = state -> {
            state.installIn(core);
            sequenceAtStart = core.writer.nextSequence();
            outcome.succeed();
        };
        if (previous.format().equals(FtlState.FORMAT)) {
            FtlState state = FtlState.from(previous);
            long unitsPerPage = state.numbers()[FtlState.UNITS_PER_PAGE];
            if (unitsPerPage == layout.unitsPerPage) {
                install.accept(state);
            } else {
                outcome.fail(Recovery.wrongUnitSize(layout, unitsPerPage));
            }
        } else if (core.flash.isBlank()) {
            install.accept(FtlState.blank(layout));
        } else {
            new Recovery(core.flash, layout).run(install, outcome::fail);
        }
    }

    /** Gathers the whole map, reading what is not in RAM. It writes nothing, so even a worn-out device can swap. */
    @Override
    public void suspend(Outcome outcome) {
        int[][] map = new int[layout.segments][0];
        ReadBatch reads = new ReadBatch(core.flash, layout);
        IntArrayList unreadable = new IntArrayList();
        for (int segment = 0; segment < map.length; segment++) {
            int ppn = core.mapPages.ppnOf(segment);
            if (ppn == MapPages.NO_PAGE && !core.mapPages.isDirty(segment)) {
                continue;
            }
            int[] entries = new int[layout.entriesPerSegment];
            map[segment] = entries;
            if (ppn != MapPages.NO_PAGE && !core.mapping.knowsAll(segment)) {
                reads.add(NandOp.READ, ppn, (read, status, spare, page) -> {
                    page.decodeTo(entries);
                    if (status != NandStatus.OK) {
                        unreadable.add(read);
                    }
                });
            }
        }
        reads.then(() -> {
            if (unreadable.isEmpty()) {
                IntStream.range(0, map.length)
                        .filter(segment -> map[segment].length > 0)
                        .forEach(segment -> core.mapping.overlay(segment, map[segment]));
                handover = FtlState.of(core, map).toHandover();
                outcome.succeed();
            } else {
                outcome.fail("the map page at " + layout.geometry.describe(unreadable.getInt(0)) + " cannot be read");
            }
        });
    }

    @Override
    public Handover handOver() {
        return handover;
    }

    /** A checkpoint only shortens the next recovery, so the shutdown is in order even if it cannot be written. */
    @Override
    public void shutDown(Outcome outcome) {
        if (core.writer.nextSequence() == sequenceAtStart) {
            outcome.succeed();
            return;
        }
        // The first joins any that is running. A checkpoint is recorded by the next page, so a third writes just one.
        MapPages mapPages = core.mapPages;
        mapPages.checkpoint(joined -> mapPages.checkpoint(written -> {
            mapPages.setDirty(0, true);
            mapPages.checkpoint(recorded -> outcome.succeed());
        }));
    }

    @Override
    public void idle() {
        core.mapPages.checkpointIfWanted();
        if (backgroundGc) {
            core.collector.useIdleTime();
        }
    }

    @Override
    public void locate(long sector, IntConsumer answer) {
        int lpn = (int) (sector / layout.sectorsPerUnit);
        int segment = layout.segmentOf(lpn);
        int[] entries = new int[layout.entriesPerSegment];
        Runnable tell = () -> {
            core.mapping.overlay(segment, entries);
            int address = entries[layout.indexInSegment(lpn)];
            answer.accept(address == Layout.UNMAPPED ? -1 : layout.ppnOf(address));
        };
        if (core.mapPages.ppnOf(segment) == MapPages.NO_PAGE || core.mapping.knowsAll(segment)) {
            tell.run();
            return;
        }
        // Not through the mapping cache, which asking must not disturb.
        MapPage page = new MapPage(layout);
        int version = core.mapPages.versionOf(segment);
        core.mapPages.read(
                segment,
                new NandCommand(read -> {
                    if (!core.readEnded(read)) {
                        answer.accept(-1);
                    } else if (version == core.mapPages.versionOf(segment)) {
                        page.decodeTo(entries);
                        tell.run();
                    } else {
                        locate(sector, answer);
                    }
                }),
                page);
    }
}

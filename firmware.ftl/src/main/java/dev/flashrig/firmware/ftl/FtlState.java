package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.layer.Handover;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Map;

/**
 * All that an FTL knows, as recovery rebuilds it and as a swap hands it over.
 *
 * @param map each segment's addresses; empty for one that maps nothing and is not on flash
 * @param dirty whether each segment is newer than its copy on flash
 * @param directory the PPN of each segment's copy, or -1
 * @param writtenPages for each block: 0 if it is erased, all its pages if it takes no more, or else the next to program
 * @param numbers the values that the constants of this class index
 */
@SuppressWarnings("ArrayRecordComponent") // A handover is made of arrays, and states are never compared.
record FtlState(
        int[][] map,
        boolean[] dirty,
        int[] directory,
        int[] writtenPages,
        byte[] streams,
        boolean[] failing,
        long[] openedAt,
        long[] closedAt,
        long[] numbers) {
    static final String FORMAT = "page-map/1";

    static final int UNITS_PER_PAGE = 0;
    static final int NEXT_SEQUENCE = 1;
    static final int HORIZON = 2;
    static final int LAST_TRIM = 3;
    static final int PROGRAMS_SINCE_CHECKPOINT = 4;
    static final int NOW = 5;

    /** The state of a device that was never written. */
    static FtlState blank(Layout layout) {
        int blocks = layout.geometry.blocks();
        int[][] map = new int[layout.segments][0];
        int[] directory = new int[layout.segments];
        Arrays.fill(directory, MapPages.NO_PAGE);
        long[] numbers = new long[NOW + 1];
        numbers[UNITS_PER_PAGE] = layout.unitsPerPage;
        numbers[NEXT_SEQUENCE] = 1;
        return new FtlState(
                map,
                new boolean[layout.segments],
                directory,
                new int[blocks],
                new byte[blocks],
                new boolean[blocks],
                new long[blocks],
                new long[blocks],
                numbers);
    }

    /** The state of a running FTL with nothing in flight, whose map the caller has gathered. */
    static FtlState of(Core core, int[][] map) {
        MapPages mapPages = core.mapPages;
        BlockTable blocks = core.blocks;
        boolean[] dirty = new boolean[map.length];
        int[] directory = new int[map.length];
        for (int segment = 0; segment < map.length; segment++) {
            dirty[segment] = mapPages.isDirty(segment);
            directory[segment] = mapPages.ppnOf(segment);
        }
        long[] numbers = {
            core.layout.unitsPerPage,
            core.writer.nextSequence(),
            mapPages.horizon(),
            mapPages.lastTrim(),
            mapPages.programsSinceCheckpoint(),
            blocks.now()
        };
        return new FtlState(
                map,
                dirty,
                directory,
                blocks.writtenPages,
                blocks.streams,
                blocks.failing,
                blocks.openedAt,
                blocks.closedAt,
                numbers);
    }

    static FtlState from(Handover handover) {
        return new FtlState(
                handover.part("map", int[][].class),
                handover.part("dirty", boolean[].class),
                handover.part("directory", int[].class),
                handover.part("written-pages", int[].class),
                handover.part("streams", byte[].class),
                handover.part("failing", boolean[].class),
                handover.part("opened-at", long[].class),
                handover.part("closed-at", long[].class),
                handover.part("numbers", long[].class));
    }

    Handover toHandover() {
        return new Handover(
                FORMAT,
                Map.of(
                        "map",
                        map,
                        "dirty",
                        dirty,
                        "directory",
                        directory,
                        "written-pages",
                        writtenPages,
                        "streams",
                        streams,
                        "failing",
                        failing,
                        "opened-at",
                        openedAt,
                        "closed-at",
                        closedAt,
                        "numbers",
                        numbers));
    }

    /** Puts the state into a new FTL. */
    void installIn(Core core) {
        core.writer.continueFrom(numbers[NEXT_SEQUENCE]);
        core.mapPages.continueFrom(numbers[HORIZON], numbers[LAST_TRIM], numbers[PROGRAMS_SINCE_CHECKPOINT]);
        core.blocks.advanceTime(numbers[NOW]);
        installMap(core);
        installBlocks(core);
    }

    private void installMap(Core core) {
        for (int segment = 0; segment < map.length; segment++) {
            if (directory[segment] != MapPages.NO_PAGE) {
                core.mapPages.relocate(segment, directory[segment]);
                core.blocks.hasMap[core.layout.geometry.blockOf(directory[segment])] = true;
            }
            if (map[segment].length > 0) {
                for (int address : map[segment]) {
                    if (address != Layout.UNMAPPED) {
                        core.blocks.validate(address);
                    }
                }
                core.mapping.adopt(segment, map[segment], dirty[segment]);
                core.mapPages.setDirty(segment, dirty[segment]);
            }
        }
    }

    private void installBlocks(Core core) {
        BlockTable blocks = core.blocks;
        int count = blocks.count();
        System.arraycopy(writtenPages, 0, blocks.writtenPages, 0, count);
        System.arraycopy(streams, 0, blocks.streams, 0, count);
        System.arraycopy(failing, 0, blocks.failing, 0, count);
        System.arraycopy(openedAt, 0, blocks.openedAt, 0, count);
        System.arraycopy(closedAt, 0, blocks.closedAt, 0, count);
        IntArrayList full = new IntArrayList();
        for (int block = count - 1; block >= 0; block--) {
            if (blocks.isBad(block)) {
                continue;
            }
            if (writtenPages[block] == 0) {
                core.allocator.release(block);
            } else if (writtenPages[block] < core.layout.pagesPerBlock) {
                core.allocator.resume(block);
            } else {
                full.add(block);
            }
        }
        full.sort((a, b) -> Long.compare(closedAt[a], closedAt[b]));
        full.forEach((int block) -> core.allocator.shelve(block));
    }
}

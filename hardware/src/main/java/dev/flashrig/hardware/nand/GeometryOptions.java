package dev.flashrig.hardware.nand;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;
import dev.flashrig.firmware.api.hardware.Geometry;
import java.util.List;

/** The options that give the NAND its shape, and their limits. */
public final class GeometryOptions {
    private static final int MAX_BLOCKS = 1 << 22;

    private static final Option<Integer> CHANNELS = Option.count("nand.channels", 4, 1, 64, "Channels");
    private static final Option<Integer> DIES = Option.count("nand.dies", 1, 1, 64, "Dies on each channel");
    private static final Option<Integer> PLANES = Option.count("nand.planes", 2, 1, 16, "Planes in each die");
    private static final Option<Integer> BLOCKS =
            Option.count("nand.blocks", 2048, 1, MAX_BLOCKS, "Blocks in each plane");
    private static final Option<Integer> PAGES = Option.count("nand.pages", 256, 1, 16_384, "Pages in each block");
    private static final Option<Long> PAGE_SIZE = Option.size(
            "nand.page-size", "8k", Geometry.SECTOR_BYTES, 64 * 1024, "Data bytes in each page, a power of two");

    public static final List<Option<?>> OPTIONS = List.of(CHANNELS, DIES, PLANES, BLOCKS, PAGES, PAGE_SIZE);

    private GeometryOptions() {}

    /** Reads the geometry, and refuses one that is past a limit. */
    public static Geometry read(Settings settings) {
        Geometry geometry = new Geometry(
                settings.get(CHANNELS),
                settings.get(DIES),
                settings.get(PLANES),
                settings.get(BLOCKS),
                settings.get(PAGES),
                settings.get(PAGE_SIZE).intValue());
        check(geometry);
        return geometry;
    }

    /** Throws {@link InputException} if the geometry is past a limit. */
    public static void check(Geometry geometry) {
        int[] values = values(geometry);
        for (int at = 0; at < values.length; at++) {
            OPTIONS.get(at).parse(Integer.toString(values[at]));
        }
        if (Integer.bitCount(geometry.pageBytes()) != 1) {
            throw new InputException(
                    PAGE_SIZE.key() + "=" + geometry.pageBytes() + ": expected a power of two, such as 4k or 8k");
        }
        long blocks = (long) geometry.planes() * geometry.blocksPerPlane();
        if (blocks > MAX_BLOCKS) {
            throw new InputException("the NAND would have " + blocks + " blocks, and the limit is " + MAX_BLOCKS
                    + "; lower " + BLOCKS.key());
        }
        long pages = blocks * geometry.pagesPerBlock();
        if (pages > Integer.MAX_VALUE) {
            throw new InputException("the NAND would have " + pages + " pages, and the limit is " + Integer.MAX_VALUE
                    + "; lower " + BLOCKS.key() + " or " + PAGES.key());
        }
    }

    /** A geometry as the values of its options, in the order of {@link #OPTIONS}. */
    public static int[] values(Geometry geometry) {
        return new int[] {
            geometry.channels(),
            geometry.diesPerChannel(),
            geometry.planesPerDie(),
            geometry.blocksPerPlane(),
            geometry.pagesPerBlock(),
            geometry.pageBytes()
        };
    }
}

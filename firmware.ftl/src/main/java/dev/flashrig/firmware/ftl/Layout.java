package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.hardware.Geometry;

/**
 * The sizes that follow from the geometry and the options.
 *
 * <p>A <em>unit</em> is what one map entry covers, and an LPN numbers the logical units. An <em>address</em> numbers the
 * physical units from 1, so that a map of zeros maps nothing. A <em>segment</em> is as much of the map as fills a page.
 */
final class Layout {
    static final int UNMAPPED = 0;

    /** Two blocks of room for collection to survive cuts and failures, and two for garbage to gather in. */
    static final int MIN_SPARE_BLOCKS = 4;

    private static final int MAX_UNITS_PER_PAGE = 8;

    final Geometry geometry;
    final int pagesPerBlock;
    final int unitBytes;
    final int sectorsPerUnit;
    final int unitsPerPage;
    final int unitsPerBlock;
    final int logicalUnits;
    final int entriesPerSegment;
    final int segments;

    private final int unitShift;
    private final int segmentShift;

    Layout(Geometry geometry, long capacitySectors, long unitBytesOrZero) {
        this.geometry = geometry;
        pagesPerBlock = geometry.pagesPerBlock();
        unitBytes = unitBytesOrZero == 0 ? geometry.pageBytes() : (int) unitBytesOrZero;
        int smallest = Math.max(Geometry.SECTOR_BYTES, geometry.pageBytes() / MAX_UNITS_PER_PAGE);
        if (Integer.bitCount(unitBytes) != 1 || unitBytes < smallest || unitBytes > geometry.pageBytes()) {
            throw new InputException(FtlOptions.UNIT_SIZE.key() + "=" + unitBytes + ": expected a power of two from "
                    + smallest + " to the page size, " + geometry.pageBytes());
        }
        sectorsPerUnit = unitBytes / Geometry.SECTOR_BYTES;
        unitsPerPage = geometry.pageBytes() / unitBytes;
        if ((long) geometry.pages() * unitsPerPage >= Integer.MAX_VALUE || pagesPerBlock < 2) {
            throw new InputException(
                    "the FTL needs at least 2 pages a block and fewer than 2^31 units; change nand.pages, nand.blocks or "
                            + FtlOptions.UNIT_SIZE.key());
        }
        unitsPerBlock = unitsPerPage * pagesPerBlock;
        logicalUnits = (int) (capacitySectors / sectorsPerUnit);
        entriesPerSegment = geometry.pageBytes() / Integer.BYTES;
        segments = (int) ceilDiv(logicalUnits, entriesPerSegment);
        unitShift = Integer.numberOfTrailingZeros(unitsPerPage);
        segmentShift = Integer.numberOfTrailingZeros(entriesPerSegment);
    }

    int address(int ppn, int slot) {
        return (ppn << unitShift) + slot + 1;
    }

    int ppnOf(int address) {
        return (address - 1) >> unitShift;
    }

    int slotOf(int address) {
        return (address - 1) & (unitsPerPage - 1);
    }

    int blockOf(int address) {
        return (address - 1) / unitsPerBlock;
    }

    int segmentOf(int lpn) {
        return lpn >> segmentShift;
    }

    int indexInSegment(int lpn) {
        return lpn & (entriesPerSegment - 1);
    }

    int firstLpn(int segment) {
        return segment << segmentShift;
    }

    /** The pages that this many units fill. */
    int pagesFor(int units) {
        return (units + unitsPerPage - 1) >> unitShift;
    }

    /** The blocks that a full device's data and map fill. */
    int filledBlocks() {
        return (int) filledBlocks(logicalUnits / unitsPerPage);
    }

    /** The same for another capacity. With several units a page, one page of each block may be beyond collection. */
    long filledBlocks(long logicalPages) {
        long mapPages = ceilDiv(logicalPages * unitsPerPage, entriesPerSegment);
        return ceilDiv(logicalPages + mapPages, unitsPerPage == 1 ? pagesPerBlock : pagesPerBlock - 1);
    }

    private static long ceilDiv(long dividend, long divisor) {
        return (dividend + divisor - 1) / divisor;
    }
}

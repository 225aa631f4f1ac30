package dev.flashrig.firmware.fil;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.NandOp;
import java.util.Arrays;
import java.util.List;

/** How long the NAND takes. */
final class Timing {
    /** The bits in a cell. A block's pages cycle through that many page types, the fastest first. */
    enum Cell {
        SLC(1),
        MLC(2),
        TLC(3);

        final int bits;

        Cell(int bits) {
            this.bits = bits;
        }
    }

    /** What a host read may interrupt. */
    enum Suspend {
        NONE,
        ERASE,
        ALL
    }

    private static final Option<Long> READ =
            Option.duration("nand.read-time", "50us", "Time to sense a page of the fastest type");
    private static final Option<Long> PROGRAM =
            Option.duration("nand.program-time", "600us", "Time to program a page of the fastest type");
    private static final Option<Long> ERASE = Option.duration("nand.erase-time", "3ms", "Time to erase a block");
    private static final Option<Double> BUS_RATE =
            Option.number("nand.bus-rate", 466, 1, 1_000_000, "Speed of a channel in MT/s; each transfer is one byte");
    private static final Option<Long> COMMAND =
            Option.duration("nand.command-time", "0", "Time on the channel for each command, besides its bytes");
    private static final Option<Cell> CELL = Option.choice("nand.cell", Cell.SLC, "Cell type: slc, mlc or tlc");
    private static final Option<Double> UPPER_READ = Option.number(
            "nand.upper-read-factor", 1.5, 1, 100, "Read time of the slowest MLC or TLC page type over the fastest");
    private static final Option<Double> UPPER_PROGRAM = Option.number(
            "nand.upper-program-factor",
            3,
            1,
            100,
            "Program time of the slowest MLC or TLC page type over the fastest");
    private static final Option<Boolean> MULTI_PLANE =
            Option.flag("nand.multi-plane", true, "Let the planes of a die work together on like commands");
    private static final Option<Suspend> SUSPEND = Option.choice(
            "nand.suspend", Suspend.NONE, "What a host read suspends: none, erase, or all (programs too)");
    private static final Option<Long> SUSPEND_TIME =
            Option.duration("nand.suspend-time", "20us", "Time that a die loses each time it suspends");
    private static final Option<Integer> SUSPEND_READS =
            Option.count("nand.suspend-reads", 8, 1, 1_000_000, "Most reads that may delay one program or erase");
    private static final Option<Integer> RETRIES =
            Option.count("nand.read-retries", 4, 0, 64, "Most further attempts at a page that the ECC cannot correct");

    static final List<Option<?>> OPTIONS = List.of(
            READ,
            PROGRAM,
            ERASE,
            BUS_RATE,
            COMMAND,
            CELL,
            UPPER_READ,
            UPPER_PROGRAM,
            MULTI_PLANE,
            SUSPEND,
            SUSPEND_TIME,
            SUSPEND_READS,
            RETRIES);

    final boolean multiPlane;
    final long suspendNanos;
    final int suspendReads;
    final int readRetries;

    private final long[] readNanos;
    private final long[] programNanos;
    private final long eraseNanos;
    private final long commandNanos;
    private final long pageTransferNanos;
    private final long spareTransferNanos;
    private final Suspend suspend;

    Timing(Settings settings, Geometry geometry) {
        int types = settings.get(CELL).bits;
        readNanos = byPage(settings.get(READ), settings.get(UPPER_READ), types, geometry.pagesPerBlock());
        programNanos = byPage(settings.get(PROGRAM), settings.get(UPPER_PROGRAM), types, geometry.pagesPerBlock());
        eraseNanos = settings.get(ERASE);
        commandNanos = settings.get(COMMAND);
        double byteNanos = 1000 / settings.get(BUS_RATE);
        pageTransferNanos = commandNanos + Math.round(byteNanos * (geometry.pageBytes() + Geometry.SPARE_BYTES));
        spareTransferNanos = commandNanos + Math.round(byteNanos * Geometry.SPARE_BYTES);
        multiPlane = settings.get(MULTI_PLANE) && geometry.planesPerDie() > 1;
        suspend = settings.get(SUSPEND);
        suspendNanos = settings.get(SUSPEND_TIME);
        suspendReads = settings.get(SUSPEND_READS);
        readRetries = settings.get(RETRIES);
    }

    /** Spaces the page types evenly from the fastest to the slowest. */
    private static long[] byPage(long fastestNanos, double slowestFactor, int types, int pagesPerBlock) {
        double step = types == 1 ? 0 : (slowestFactor - 1) / (types - 1);
        long[] nanos = new long[pagesPerBlock];
        Arrays.setAll(nanos, page -> Math.round(fastestNanos * (1 + step * (page % types))));
        return nanos;
    }

    /** The time in the cells, for the page at this offset in its block. */
    long cellNanos(NandOp op, int page) {
        return switch (op) {
            case READ, READ_SPARE -> readNanos[page];
            case PROGRAM -> programNanos[page];
            case ERASE -> eraseNanos;
        };
    }

    /** The time on the channel. */
    long transferNanos(NandOp op) {
        return switch (op) {
            case READ, PROGRAM -> pageTransferNanos;
            case READ_SPARE -> spareTransferNanos;
            case ERASE -> commandNanos;
        };
    }

    boolean canSuspend(NandOp op) {
        return suspend == Suspend.ALL || (suspend == Suspend.ERASE && op == NandOp.ERASE);
    }
}

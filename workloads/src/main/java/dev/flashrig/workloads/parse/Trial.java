package dev.flashrig.workloads.parse;

import dev.flashrig.workloads.flow.Row;
import dev.flashrig.workloads.flow.TimeRepair;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** What one dialect makes of the start of a file. */
final class Trial {
    private static final int MAX_LINES = 1000;
    private static final long FASTEST_GAP_NANOS = 1_000;
    private static final long SLOWEST_GAP_NANOS = TimeUnit.SECONDS.toNanos(5);

    final Dialect dialect;
    int readLines;
    int badLines;
    int titleLines;
    int records;
    boolean timed;
    boolean namesColumns;
    long durationNanos;
    long rangesHash;
    int lowestLevel = Integer.MAX_VALUE;
    String firstProblem = "";
    String firstProblemPlace = "";
    int firstProblemProgress;

    private int unlikelyLines;
    private boolean contradicted;

    /** Gives up after {@code patience} bad lines unless one has been read. */
    Trial(Dialect dialect, Sample sample, int patience) {
        this.dialect = dialect;
        TimeRepair times = new TimeRepair();
        Row row = new Row();
        try (LineParser parser = new LineParser(sample.lines(), dialect)) {
            while (readLines + badLines < MAX_LINES && badLines < patience + 2 * records) {
                LineParser.Result result = parser.next();
                if (result == LineParser.Result.END) {
                    break;
                }
                if (result == LineParser.Result.BAD) {
                    countBad(parser);
                } else {
                    countRead(parser.records(), row, times);
                }
            }
            timed = parser.records().isTimed();
            titleLines = parser.heading().titleLines();
            namesColumns = parser.heading().namesColumns();
            contradicted = parser.heading().isContradicted();
        }
    }

    /** Whether the dialect found records, and could read at least half of the lines. */
    boolean fits() {
        return records > 0 && badLines <= readLines;
    }

    boolean isUnlikely() {
        return contradicted || 2 * unlikelyLines > readLines;
    }

    /** Whether the records come at a pace that a storage device could see. */
    boolean hasPlausiblePace() {
        long gapNanos = durationNanos / Math.max(1, records - 1);
        return gapNanos >= FASTEST_GAP_NANOS && gapNanos <= SLOWEST_GAP_NANOS;
    }

    private void countBad(LineParser parser) {
        if (badLines++ == 0) {
            firstProblem = parser.problem();
            firstProblemPlace = parser.lines().place();
            firstProblemProgress = parser.problemProgress();
        }
    }

    private void countRead(LineRecords line, Row row, TimeRepair times) {
        readLines++;
        unlikelyLines += line.isUnlikely() ? 1 : 0;
        while (line.take(row)) {
            records++;
            durationNanos = times.repair(row.timeNanos);
            rangesHash = 31 * rangesHash + Objects.hash(row.op.name(), row.offsetBytes, row.lengthBytes, row.volume);
            if (row.isRequest()) {
                lowestLevel = Math.min(lowestLevel, line.level());
            }
        }
    }
}

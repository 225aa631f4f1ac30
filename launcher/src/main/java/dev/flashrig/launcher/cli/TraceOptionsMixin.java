package dev.flashrig.launcher.cli;

import dev.flashrig.workloads.TraceOptions;
import java.util.SortedMap;
import java.util.TreeMap;
import picocli.CommandLine.Option;

/** The options of every command that reads a trace. */
public final class TraceOptionsMixin {
    private final SortedMap<String, String> given = new TreeMap<>();

    /**
     * What the user gave.
     *
     * @throws dev.flashrig.firmware.api.InputException for a bad value
     */
    public TraceOptions toOptions() {
        return new TraceOptions(given);
    }

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "The trace's format. Default: detected from its content.")
    void format(String name) {
        given.put(TraceOptions.FORMAT.key(), name);
    }

    @Option(
            names = "--columns",
            paramLabel = "LIST",
            description = "Reads any delimited file, as in time:us,skip,op,offset:sectors,length:bytes.")
    void columns(String list) {
        given.put(TraceOptions.COLUMNS.key(), list);
    }

    @Option(
            names = "--time-unit",
            paramLabel = "UNIT",
            description = "The unit of the trace's times: ns, 100ns, us, ms, s.")
    void timeUnit(String unit) {
        given.put(TraceOptions.TIME_UNIT.key(), unit);
    }

    @Option(names = "--volume", paramLabel = "NAME", description = "Keeps one volume; 'trace info' lists them.")
    void volume(String name) {
        given.put(TraceOptions.VOLUME.key(), name);
    }

    @Option(names = "--from", paramLabel = "TIME", description = "Drops the trace before this time, such as 90s.")
    void from(String time) {
        given.put(TraceOptions.FROM.key(), time);
    }

    @Option(names = "--until", paramLabel = "TIME", description = "Drops the trace from this time on, such as 2h.")
    void until(String time) {
        given.put(TraceOptions.UNTIL.key(), time);
    }

    @Option(names = "--limit", paramLabel = "N", description = "Ends the trace after N reads and writes.")
    void limit(String count) {
        given.put(TraceOptions.LIMIT.key(), count);
    }

    @Option(names = "--repeat", paramLabel = "N", description = "Plays the trace N times.")
    void repeat(String count) {
        given.put(TraceOptions.REPEAT.key(), count);
    }

    @Option(names = "--skip-bad-lines", description = "Skips and counts the lines that cannot be read.")
    void skipBadLines(boolean skip) {
        given.put(TraceOptions.SKIP_BAD_LINES.key(), Boolean.toString(skip));
    }

    @Option(
            names = "--placement",
            paramLabel = "MODEL",
            description = "Where a recording's new files land: fresh (default), same or rotate.")
    void placement(String model) {
        given.put(TraceOptions.PLACEMENT.key(), model);
    }

    @Option(names = "--no-hints", description = "Drops the journal-header hints.")
    void noHints(boolean drop) {
        given.put(TraceOptions.HINTS.key(), Boolean.toString(!drop));
    }
}

package dev.flashrig.workloads.parse;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.workloads.TraceOptions;
import dev.flashrig.workloads.flow.Row;
import dev.flashrig.workloads.flow.Source;
import dev.flashrig.workloads.input.LineReader;
import dev.flashrig.workloads.input.TraceFile;
import dev.flashrig.workloads.text.OptionKeys;
import dev.flashrig.workloads.text.Units;
import java.util.List;
import java.util.Optional;

/** A text trace whose format is known. */
public final class TextSource implements Source {
    private final TraceFile file;
    private final Dialect dialect;
    private final boolean skipBadLines;
    private final Traits traits;
    private final int level;

    private TextSource(TraceFile file, Sample sample, Detector.Verdict verdict, String how, TraceOptions options) {
        this.file = file;
        Trial trial = verdict.trial();
        dialect = trial.dialect;
        skipBadLines = options.get(TraceOptions.SKIP_BAD_LINES);
        level = trial.lowestLevel == 0 ? 0 : findLowestLevel();
        int keyBytes = dialect.format().factory().pageBytes();
        String times = verdict.timing().isKnown()
                ? "; time in units of " + Units.time(dialect.timeUnitNanos())
                : verdict.timing().present()
                        ? "; times are not used, because " + verdict.timing().problem()
                        : "; no times";
        String note = how + " " + dialect.name() + ": " + Detector.columns(trial) + times;
        long records = sample.estimatedLines() * trial.records / Math.max(1, trial.readLines);
        traits = new Traits(dialect.name(), List.of(note), verdict.timing(), false, keyBytes, records);
    }

    /**
     * Reads the file's first lines to settle its format, separator and unit of time.
     *
     * @throws InputException if that cannot be done
     */
    public static TextSource of(TraceFile file, List<InstalledFormat> formats, TraceOptions options) {
        Optional<InstalledFormat> named = named(formats, options);
        Sample sample = Sample.of(file);
        Detector detector = new Detector(sample, options);
        return named.isPresent()
                ? new TextSource(file, sample, detector.given(named.get()), "read as", options)
                : new TextSource(file, sample, detector.detect(formats), "detected", options);
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public Reading open() {
        return new TextReading(parser(), dialect.name(), level, skipBadLines);
    }

    @Override
    public String readerDigest() {
        return dialect.format().codeDigest().get();
    }

    private static Optional<InstalledFormat> named(List<InstalledFormat> formats, TraceOptions options) {
        String name = options.get(TraceOptions.FORMAT);
        String columns = options.get(TraceOptions.COLUMNS);
        if (!columns.isEmpty()) {
            if (!name.isEmpty()) {
                throw new InputException("give --format or --columns, not both");
            }
            boolean unitGiven = options.get(TraceOptions.TIME_UNIT) > 0;
            return Optional.of(new InstalledFormat("columns", new NamedColumns(columns, unitGiven), () -> ""));
        }
        if (name.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(formats.stream()
                .filter(format -> format.name().equals(name))
                .findFirst()
                .orElseThrow(() -> OptionKeys.unknown(
                        "trace format",
                        name,
                        formats.stream().map(InstalledFormat::name).toList())));
    }

    /** The sample showed only fallback lines, and better ones may come anywhere in the file. */
    private int findLowestLevel() {
        int lowest = Integer.MAX_VALUE;
        Row row = new Row();
        try (LineParser parser = parser()) {
            for (LineParser.Result result = parser.next();
                    lowest > 0
                            && (result == LineParser.Result.READ || (result == LineParser.Result.BAD && skipBadLines));
                    result = parser.next()) {
                while (parser.records().take(row)) {
                    lowest = row.isRequest() ? Math.min(lowest, parser.records().level()) : lowest;
                }
            }
        }
        return lowest;
    }

    private LineParser parser() {
        return new LineParser(LineReader.of(file, LineReader.TRACE_LINE_BYTES), dialect);
    }
}

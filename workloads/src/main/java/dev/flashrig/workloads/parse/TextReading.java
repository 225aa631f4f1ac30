package dev.flashrig.workloads.parse;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.workloads.flow.Row;
import dev.flashrig.workloads.flow.Source;
import dev.flashrig.workloads.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** One pass over a text trace, which stops at a bad line or counts it. */
final class TextReading implements Source.Reading {
    private final LineParser parser;
    private final LineRecords records;
    private final String format;
    private final int level;
    private final boolean skipBadLines;
    private long idleLines;
    private long badLines;
    private String firstBadLine = "";

    TextReading(LineParser parser, String format, int level, boolean skipBadLines) {
        this.parser = parser;
        this.format = format;
        this.level = level;
        this.skipBadLines = skipBadLines;
        records = parser.records();
    }

    @Override
    public boolean next(Row row) {
        while (!records.take(row)) {
            LineParser.Result result = parser.next();
            if (result == LineParser.Result.END) {
                return false;
            }
            if (result == LineParser.Result.BAD) {
                reject();
            } else if (records.isEmpty() || records.level() != level) {
                idleLines++;
                records.clear();
            }
        }
        return true;
    }

    @Override
    public List<String> volumes() {
        return records.volumes();
    }

    @Override
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (parser.heading().titleLines() > 0) {
            notes.add("took " + Units.count(parser.heading().titleLines(), "line")
                    + " above the data for a title or header");
        }
        if (idleLines > 0) {
            notes.add("passed over " + Units.count(idleLines, "line") + " with no request of "
                    + (idleLines == 1 ? "its" : "their") + " own (other events, or no length)");
        }
        return notes;
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (badLines > 0) {
            warnings.add("skipped " + Units.count(badLines, "bad line") + "; the first is " + firstBadLine);
        }
        List<String> unknown = parser.heading().unknownColumns();
        if (!unknown.isEmpty()) {
            warnings.add("ignored the columns that " + format + " does not have: "
                    + unknown.stream().limit(10).map(Units::quoted).collect(Collectors.joining(", ")));
        }
        return warnings;
    }

    @Override
    public void close() {
        parser.close();
    }

    private void reject() {
        if (!skipBadLines) {
            String cut = parser.lines().isTerminated() ? "" : "; the file may be cut short";
            throw new InputException(parser.lines().place() + ": " + parser.problem() + " (format " + format + ")" + cut
                    + "; mend the line, or give --skip-bad-lines");
        }
        if (badLines++ == 0) {
            firstBadLine = "line " + parser.lines().number() + ": " + parser.problem();
        }
    }
}

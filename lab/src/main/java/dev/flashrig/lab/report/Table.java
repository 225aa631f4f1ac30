package dev.flashrig.lab.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows under named columns. A cell is a number or text; units belong in the column's name. */
public final class Table implements Report.Part {
    private final String title;
    private final List<String> columns;
    private final List<List<Object>> rows = new ArrayList<>();

    /** Creates an empty table; the title may be empty. */
    public Table(String title, List<String> columns) {
        this.title = title;
        this.columns = List.copyOf(columns);
    }

    public static Table of(String title, String... columns) {
        return new Table(title, List.of(columns));
    }

    /** Adds a row with one cell for each column. */
    public Table row(Object... cells) {
        if (cells.length != columns.size()) {
            throw new IllegalArgumentException(cells.length + " cells for the columns " + columns);
        }
        rows.add(List.of(cells));
        return this;
    }

    public String title() {
        return title;
    }

    public List<String> columns() {
        return columns;
    }

    public List<List<Object>> rows() {
        return List.copyOf(rows);
    }

    /** The table in aligned columns for a terminal, without its title. */
    public String toText() {
        List<List<String>> lines = spelled();
        StringBuilder[] text =
                Stream.generate(StringBuilder::new).limit(lines.size()).toArray(StringBuilder[]::new);
        for (int column = 0; column < columns.size(); column++) {
            int width = 1;
            for (List<String> line : lines) {
                width = Math.max(width, line.get(column).length());
            }
            String format = (isNumeric(column) ? "%" : "%-") + width + "s  ";
            for (int line = 0; line < text.length; line++) {
                text[line].append(format.formatted(lines.get(line).get(column)));
            }
        }
        return Stream.of(text)
                .map(line -> line.toString().stripTrailing() + "\n")
                .collect(Collectors.joining());
    }

    /** The table in Markdown, without its title. */
    public String toMarkdown() {
        List<String> lines = new ArrayList<>();
        for (List<String> line : spelled()) {
            lines.add(line.stream()
                    .map(cell -> cell.replaceAll("[\\\\|<*`\\[]", "\\\\$0"))
                    .collect(Collectors.joining(" | ", "| ", " |\n")));
        }
        lines.add(
                1,
                IntStream.range(0, columns.size())
                        .mapToObj(column -> isNumeric(column) ? "--:" : "---")
                        .collect(Collectors.joining("|", "|", "|\n")));
        return String.join("", lines);
    }

    boolean isNumeric(int column) {
        return rows.stream().anyMatch(row -> row.get(column) instanceof Number);
    }

    private List<List<String>> spelled() {
        return Stream.<List<?>>concat(Stream.of(columns), rows.stream())
                .map(row -> row.stream().map(Cells::text).toList())
                .toList();
    }
}

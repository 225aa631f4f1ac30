package dev.flashrig.lab.run;

/** What a run measured. */
public record RunResult(Statistics statistics) {
    /** The number at a dotted path of {@code run --json}, such as {@code wbuf.saving}; 0 if there is none. */
    public double number(String path) {
        return statistics.number(path);
    }

    /** The whole number at a dotted path, such as {@code flash.page_programs}; 0 if there is none. */
    public long count(String path) {
        return statistics.count(path);
    }
}

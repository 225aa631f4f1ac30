package dev.flashrig.lab.run;

import dev.flashrig.workloads.TraceOptions;
import dev.flashrig.workloads.Workload;
import java.nio.file.Path;

/** One workload of a run. */
public sealed interface Source {
    /** A trace or a recording. */
    record Trace(Path file, TraceOptions options) implements Source {}

    /** A generator such as {@code zipf:count=100000}. The first has the device's seed, and each further one its own. */
    record Generator(String spec) implements Source {}

    /** A workload that the caller has opened, and closes. */
    record Opened(Workload workload) implements Source {}

    static Source trace(Path file) {
        return new Trace(file, TraceOptions.DEFAULT);
    }

    static Source generator(String spec) {
        return new Generator(spec);
    }

    static Source of(Workload workload) {
        return new Opened(workload);
    }
}

package dev.flashrig.benchmarks;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One request through every layer, in steady state with garbage collection. {@code -prof gc} shows what it allocates. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "-XX:+UseSerialGC")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class DataPathBenchmark {
    /** A die's blocks: 256 make 1 GiB. */
    @Param({"256", "2560"})
    public int blocks;

    @Param({"wbuf=none", "wbuf=paper", "ftl=dftl", "cache.pages=4096"})
    public String settings;

    @Param("false")
    public boolean payloads;

    private Load load;

    @Setup
    public void reachSteadyState() {
        load = new Load(blocks, settings, payloads, 8);
        load.run(load.pages());
    }

    @Benchmark
    public void request() {
        load.next();
    }

    @TearDown
    public void close() {
        load.close();
    }
}

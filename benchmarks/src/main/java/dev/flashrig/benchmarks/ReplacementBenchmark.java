package dev.flashrig.benchmarks;

import dev.flashrig.controller.DeviceSpec;
import dev.flashrig.firmware.api.policy.FrameSpace;
import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.launcher.Flashrig;
import java.util.Arrays;
import java.util.SplittableRandom;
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

/** One reference to a cache of 100,000 frames, through the slot and its policy; {@code -p policy=NAME} takes any. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "-XX:+UseSerialGC")
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class ReplacementBenchmark {
    private static final int FRAMES = 100_000;
    private static final int KEYS = 1_000_000;

    @Param({"lru", "clock", "arc", "s3fifo", "rrr-lru"})
    public String policy;

    private final int[] references = new int[1 << 22];
    private final int[] frameOfKey = new int[KEYS];
    private Flashrig rig;
    private Replacement slot;
    private int position;
    private int filled;

    @Setup
    public void open() {
        rig = Flashrig.start();
        slot = rig.devices().replacement(policy, FrameSpace.of(FRAMES).withRanks(FRAMES / 8, 0), DeviceSpec.of(null));
        SplittableRandom random = new SplittableRandom(1);
        // Log-uniform keys, which is Zipf's law with an exponent of 1.
        Arrays.setAll(references, i -> (int) Math.pow(KEYS, random.nextDouble()) - 1);
        Arrays.fill(frameOfKey, -1);
    }

    @Benchmark
    public void reference() {
        position = (position + 1) % references.length;
        int key = references[position];
        boolean write = position % 3 == 0;
        if (frameOfKey[key] >= 0) {
            slot.hit(frameOfKey[key], write, 0);
            return;
        }
        slot.miss(key, write, 0);
        int frame = filled;
        if (filled < FRAMES) {
            filled++;
        } else {
            frame = slot.evict();
            frameOfKey[(int) slot.key(frame)] = -1;
        }
        slot.insert(frame);
        frameOfKey[key] = frame;
    }

    @TearDown
    public void close() {
        rig.close();
    }
}

package dev.flashrig.benchmarks;

import dev.flashrig.controller.SwapResult;
import java.util.ArrayList;
import java.util.List;

/** Prints the pause that I/O sees at swaps on a full 8 GiB device at QD32, the first and coldest swap included. */
public final class SwapPause {
    private static final int SWAPS = 20;
    private static final List<List<String>> SLOTS = List.of(
            List.of("wbuf.policy", "clock", "lru"),
            List.of("ftl.gc", "cost-benefit", "greedy"),
            List.of("ftl.placement", "sepbit", "gc-apart"),
            List.of("ftl.wear", "static", "dynamic"),
            List.of("fil.scheduler", "fifo", "read-first"),
            List.of("hil", "standard", "standard"),
            List.of("fil", "standard", "standard"),
            List.of("wbuf", "none", "paper"),
            List.of("ftl", "dftl", "page"));

    private SwapPause() {}

    public static void main(String[] args) {
        try (Load load = new Load(2048, "wbuf=paper", false, 32)) {
            load.run(300_000);
            System.out.printf(
                    "%-14s %14s %14s %14s %16s%n",
                    "slot", "first (ms)", "median (ms)", "longest (ms)", "modelled (ms)");
            SLOTS.forEach(slot -> measure(load, slot));
        }
    }

    private static void measure(Load load, List<String> slot) {
        List<SwapResult> results = new ArrayList<>();
        for (int swap = 0; swap < SWAPS; swap++) {
            load.device.swap(slot.get(0), slot.get(1 + swap % 2), results::add);
            load.run(5000);
        }
        if (results.size() < SWAPS || !results.stream().allMatch(SwapResult::succeeded)) {
            throw new IllegalStateException("not all swaps were made: " + results);
        }
        double[] wallMillis = results.stream()
                .mapToDouble(result -> result.wallPauseNanos() / 1e6)
                .sorted()
                .toArray();
        double modelledMillis = results.stream()
                .mapToDouble(result -> result.pauseNanos() / 1e6)
                .max()
                .orElseThrow();
        System.out.printf(
                "%-14s %14.2f %14.2f %14.2f %16.2f%n",
                slot.get(0),
                results.get(0).wallPauseNanos() / 1e6,
                wallMillis[SWAPS / 2],
                wallMillis[SWAPS - 1],
                modelledMillis);
    }
}

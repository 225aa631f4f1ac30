package dev.flashrig.examples;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.policy.Blocks;
import dev.flashrig.firmware.api.policy.GcPolicy;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** A GC policy with an option. Try {@code --plugin examples/WindowedGreedy.java --set ftl.gc=windowed-greedy}. */
public final class WindowedGreedy implements GcPolicy {
    private static final Option<Integer> WINDOW =
            Option.count("windowed-greedy.window", 32, 1, 1 << 20, "How many of the oldest blocks are compared.");

    /** Publishes the policy. */
    @Component
    @Plugin(name = "windowed-greedy", description = "Collects the emptiest of the oldest blocks.")
    public static final class Factory implements GcPolicy.Factory {
        @Override
        public List<Option<?>> options() {
            return List.of(WINDOW);
        }

        @Override
        public GcPolicy create(PluginContext context, Blocks blocks) {
            return new WindowedGreedy(blocks, context.get(WINDOW));
        }
    }

    private final Blocks blocks;
    private final int window;
    // The candidates form a ring in the order they were closed, with the extra entry between newest and oldest.
    private final int ends;
    private final int[] older;
    private final int[] newer;

    private WindowedGreedy(Blocks blocks, int window) {
        this.blocks = blocks;
        this.window = window;
        ends = blocks.count();
        older = new int[ends + 1];
        newer = new int[ends + 1];
        join(ends, ends);
    }

    @Override
    public void closed(int block) {
        join(older[ends], block);
        join(block, ends);
    }

    @Override
    public void removed(int block) {
        join(older[block], newer[block]);
    }

    @Override
    public int victim() {
        int best = newer[ends];
        int block = newer[best];
        for (int seen = 1; seen < window && block != ends; seen++) {
            if (blocks.validUnits(block) < blocks.validUnits(best)) {
                best = block;
            }
            block = newer[block];
        }
        return best;
    }

    private void join(int first, int second) {
        newer[first] = second;
        older[second] = first;
    }
}

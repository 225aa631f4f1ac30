package dev.flashrig.policies.scheduler;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.policy.Scheduler;
import java.util.Arrays;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Lets host reads pass older commands, but only so many in a row, so that nothing starves. */
public final class ReadFirstScheduler implements Scheduler {
    private static final Option<Integer> BURST = Option.count(
            "read-first.burst", 16, 1, 1_000_000, "Most host reads in a row that pass a die's oldest command");

    private final int burst;
    /** For each die, the reads that have passed its oldest command. */
    private int[] passes = {};

    ReadFirstScheduler(int burst) {
        this.burst = burst;
    }

    @Override
    public int next(Waiting waiting) {
        int die = waiting.die();
        if (die >= passes.length) {
            passes = Arrays.copyOf(passes, die + 1);
        }
        int chosen = passes[die] < burst ? firstHostRead(waiting) : 0;
        passes[die] = chosen == 0 ? 0 : passes[die] + 1;
        return chosen;
    }

    /** The oldest host read, or else the oldest command. */
    private static int firstHostRead(Waiting waiting) {
        for (int index = 0; index < waiting.count(); index++) {
            NandOp op = waiting.op(index);
            if ((op == NandOp.READ || op == NandOp.READ_SPARE) && !waiting.isBackground(index)) {
                return index;
            }
        }
        return 0;
    }

    /** Publishes the scheduler. */
    @Component
    @Plugin(name = "read-first", description = "Serves host reads before programs, erases and background work")
    public static final class Factory implements Scheduler.Factory {
        @Override
        public List<Option<?>> options() {
            return List.of(BURST);
        }

        @Override
        public Scheduler create(PluginContext context) {
            return new ReadFirstScheduler(context.get(BURST));
        }
    }
}

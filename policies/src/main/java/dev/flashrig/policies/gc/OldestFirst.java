package dev.flashrig.policies.gc;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.policy.Blocks;
import dev.flashrig.firmware.api.policy.GcPolicy;
import dev.flashrig.policies.blocks.Buckets;
import org.osgi.service.component.annotations.Component;

/** Collects blocks in the order they were filled, as a circular log does. */
public final class OldestFirst implements GcPolicy {
    private final Buckets queue;

    OldestFirst(Blocks blocks) {
        queue = new Buckets(blocks.count());
    }

    @Override
    public void closed(int block) {
        queue.put(block, 0);
    }

    @Override
    public void removed(int block) {
        queue.remove(block);
    }

    @Override
    public int victim() {
        return queue.first();
    }

    @Component
    @Plugin(name = "fifo", description = "Collects the block that was filled first.")
    public static final class Factory implements GcPolicy.Factory {
        @Override
        public GcPolicy create(PluginContext context, Blocks blocks) {
            return new OldestFirst(blocks);
        }
    }
}

package dev.flashrig.firmware.api.policy;

import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.PluginFactory;
import org.osgi.annotation.versioning.ConsumerType;

/** Spreads erases over the blocks. Blocks that have never been used are handed out first, without asking. */
@ConsumerType
@FunctionalInterface
public interface WearPolicy {
    /**
     * Chooses the next block to write to, and returns its index in the array.
     *
     * @param free free blocks of one plane in the order they were erased; the policy must not change the array
     * @param count how many of them there are, at least one
     * @param cold whether the block is for data that {@link #coldBlock} had moved
     */
    int pick(int[] free, int count, boolean cold);

    /** The block has been erased, or retired. */
    default void erased(int block) {}

    /**
     * Names a block whose data should move so that the block gets its share of wear, or {@link Blocks#NONE}. It must be
     * {@linkplain Blocks#isMovable movable}. The FTL asks before it collects for room, and declines when it is short of room.
     */
    default int coldBlock() {
        return Blocks.NONE;
    }

    /** Publishes a policy for the {@code ftl.wear} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the policy for one FTL. */
        WearPolicy create(PluginContext context, Blocks blocks);
    }
}

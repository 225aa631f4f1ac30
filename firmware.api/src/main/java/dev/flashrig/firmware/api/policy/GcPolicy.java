package dev.flashrig.firmware.api.policy;

import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.PluginFactory;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Chooses the block that garbage collection empties next.
 *
 * <p>A new policy is told of the candidates by {@link #closed}, oldest first. The FTL takes some blocks without
 * asking: those with nothing valid, those to be refreshed, those that the {@link WearPolicy} names, and the emptiest
 * when it is short of room or the victims have long won none.
 */
@ConsumerType
@FunctionalInterface
public interface GcPolicy {
    /** The block has become a candidate. */
    default void closed(int block) {}

    /** A unit of the candidate is no longer valid. */
    default void invalidated(int block) {}

    /** The block is no longer a candidate. */
    default void removed(int block) {}

    /** Names a candidate; there is at least one. It stays a candidate until {@link #removed}. */
    int victim();

    /** Publishes a policy for the {@code ftl.gc} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the policy for one FTL. */
        GcPolicy create(PluginContext context, Blocks blocks);
    }
}

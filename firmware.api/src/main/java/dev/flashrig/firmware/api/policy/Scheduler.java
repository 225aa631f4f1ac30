package dev.flashrig.firmware.api.policy;

import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.PluginFactory;
import dev.flashrig.firmware.api.hardware.NandOp;
import org.osgi.annotation.versioning.ConsumerType;

/** Chooses which waiting command a die serves next. One scheduler serves all dies. */
@ConsumerType
@FunctionalInterface
public interface Scheduler {
    /** Returns the index of the command to serve. */
    int next(Waiting waiting);

    /**
     * The commands that a free die could serve now, oldest first. Any choice among them is safe. It is valid only during
     * {@link Scheduler#next}. FILs implement it, so it is a consumer type.
     */
    @ConsumerType
    interface Waiting {
        /** The die. */
        int die();

        /** The number of commands, at least one. */
        int count();

        /** What a command does. */
        NandOp op(int index);

        /** Whether a command is the FTL's own work, which no host request waits for. */
        boolean isBackground(int index);

        /** How long a command has waited. */
        long waitedNanos(int index);
    }

    /** Publishes a policy for the {@code fil.scheduler} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the scheduler for one FIL. */
        Scheduler create(PluginContext context);
    }
}

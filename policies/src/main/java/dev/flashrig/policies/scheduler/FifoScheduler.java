package dev.flashrig.policies.scheduler;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.policy.Scheduler;
import org.osgi.service.component.annotations.Component;

/** Serves each die's commands in the order they came. */
@Component
@Plugin(name = "fifo", description = "Serves a die's commands in the order they came")
public final class FifoScheduler implements Scheduler.Factory {
    @Override
    public Scheduler create(PluginContext context) {
        return waiting -> 0;
    }
}

package dev.flashrig.controller.assembly;

import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.firmware.api.hardware.Event;
import java.util.function.BooleanSupplier;

/** Offers the layers time for background work once the host has been quiet for a while. */
final class IdleWork implements Event {
    private final Chassis chassis;
    private final Power power;
    private final BooleanSupplier quiet;
    private final long idleNanos;
    private long lastActivityNanos;
    private long operationsAtLastOffer;
    private boolean scheduled;

    IdleWork(Chassis chassis, Power power, BooleanSupplier quiet) {
        this.chassis = chassis;
        this.power = power;
        this.quiet = quiet;
        this.idleNanos = chassis.configuration.get(DeviceOptions.IDLE_TIME);
    }

    void hostWasActive() {
        lastActivityNanos = chassis.events.nowNanos();
    }

    /** Plans the next offer, unless the last one led to nothing and nothing has happened since. */
    void plan() {
        if (!scheduled && chassis.storage.operations() != operationsAtLastOffer && quiet.getAsBoolean()) {
            scheduled = true;
            chassis.events.schedule(remainingNanos(), this, Chassis.CONTROLLER);
        }
    }

    @Override
    public void fire() {
        scheduled = false;
        if (remainingNanos() == 0 && quiet.getAsBoolean()) {
            operationsAtLastOffer = chassis.storage.operations();
            power.parts().forEach(part -> part.run(part.layer()::idle));
        }
    }

    private long remainingNanos() {
        return Math.max(0, lastActivityNanos + idleNanos - chassis.events.nowNanos());
    }
}

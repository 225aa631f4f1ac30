package dev.flashrig.controller.assembly;

import dev.flashrig.controller.catalog.Kind;
import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.controller.slot.Foresight;
import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.layer.Handover;
import dev.flashrig.firmware.api.layer.HostCache;
import dev.flashrig.firmware.api.layer.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds the layers, starts them, and drops them again: at a power cut all of them, at a reset all but the host cache. */
final class Power {
    private static final Logger LOG = LoggerFactory.getLogger(Power.class);

    final Door driverDoor = new Door();
    final Door cacheDoor = new Door();

    private final Chassis chassis;
    private final Sequencer sequencer;
    private final Counter lostPages;
    private @Nullable Part cache;
    private boolean cacheStarted;
    private Stack stack;
    private boolean on;
    private long cuts;

    Power(Chassis chassis, Sequencer sequencer) {
        this.chassis = chassis;
        this.sequencer = sequencer;
        this.lostPages = chassis.meters.counter("power.lost_pages");
        this.cache = createCache();
        this.stack = createStack(chassis, cache);
        start();
    }

    Stack stack() {
        return stack;
    }

    boolean isOn() {
        return on;
    }

    long cuts() {
        return cuts;
    }

    /** The door for the host's requests. */
    Door hostDoor() {
        return cache == null ? driverDoor : cacheDoor;
    }

    /** Every module, from the top. */
    List<Part> parts() {
        List<Part> parts = stack.parts();
        if (cache != null) {
            parts.add(0, cache);
        }
        return parts;
    }

    /** Cuts the power while the stages hold this many pages. */
    void cut(long buffered) {
        cuts++;
        boolean saved = chassis.storage.cutPower();
        long lost = saved ? 0 : buffered;
        chassis.history.cut(saved, lost);
        lostPages.add(lost);
        if (lost > 0) {
            LOG.warn(
                    "the capacitor is too small to save the write buffer: {} acknowledged pages are lost; raise power.capacitance",
                    lost);
        }
        if (cache != null) {
            cache.retire();
        }
        cacheDoor.shut(Status.POWER_LOST);
        cacheStarted = false;
        cache = createCache();
        rebuild(Status.POWER_LOST);
    }

    /** Restarts the device after a module has failed. The commands in flight fail, and the host cache keeps its pages. */
    void reset() {
        chassis.storage.abortOperations();
        if (cache != null && !cacheStarted) {
            cache.retire();
            cache = createCache();
        }
        rebuild(Status.IO_ERROR);
    }

    /** Wipes the regions that no module has claimed. */
    void releaseUnclaimedRegions() {
        chassis.storage.retainOnly(
                parts().stream().flatMap(part -> part.regions().stream()).toList());
    }

    private void rebuild(Status status) {
        on = false;
        sequencer.abandon();
        stack.parts().forEach(Part::retire);
        driverDoor.shut(status);
        stack = createStack(chassis, cache);
        start();
    }

    private void start() {
        if (!parts().stream().allMatch(Part::isLive)) {
            return;
        }
        stack.connect(false);
        long startNanos = chassis.events.nowNanos();
        long operations = chassis.storage.operations();
        start(Sequencer.bottomUp(stack.parts()), () -> {
            driverDoor.open(stack.driver());
            chassis.history.recovered(
                    chassis.events.nowNanos() - startNanos, chassis.storage.operations() - operations);
            Part waiting = cacheStarted ? null : cache;
            start(waiting == null ? List.of() : List.of(waiting), () -> {
                cacheStarted = true;
                on = true;
                releaseUnclaimedRegions();
                if (waiting != null) {
                    cacheDoor.open(waiting);
                }
            });
        });
    }

    private void start(List<Part> parts, Runnable done) {
        sequencer.each(
                parts,
                (part, outcome) -> part.layer().start(Handover.NONE, outcome),
                done,
                (part, reason) -> part.fail(reason, new InputException(reason)));
    }

    private @Nullable Part createCache() {
        if (chassis.slots
                .catalog()
                .find(Kind.HOST_CACHE, DeviceOptions.HOST_CACHE.defaultText())
                .isEmpty()) {
            return null;
        }
        Provider provider = chassis.slots.chosen(DeviceOptions.HOST_CACHE).get(0);
        Part part = new Part(chassis, DeviceOptions.HOST_CACHE, provider, chassis.foresight);
        part.run(() -> provider.factory(HostCache.Factory.class)
                .create(part, part.below())
                .ifPresent(stage -> part.build(unused -> stage)));
        if (part.isLive() && !part.isBuilt()) {
            part.retire();
            return null;
        }
        part.below().connect(driverDoor);
        return part;
    }

    /** Behind a host cache the device does not see the workload's own references, so their future is of no use to it. */
    private static Stack createStack(Chassis chassis, @Nullable Part cache) {
        return new Stack(chassis, cache == null ? chassis.foresight : Foresight.none());
    }
}

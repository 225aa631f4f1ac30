package dev.flashrig.controller.assembly;

import dev.flashrig.controller.DeviceSpec;
import dev.flashrig.controller.catalog.Catalog;
import dev.flashrig.controller.config.Configuration;
import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.controller.slot.Foresight;
import dev.flashrig.controller.slot.Slots;
import dev.flashrig.controller.statistics.History;
import dev.flashrig.controller.statistics.HostTraffic;
import dev.flashrig.controller.statistics.Meters;
import dev.flashrig.hardware.EventQueue;
import dev.flashrig.hardware.Storage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one device keeps while its layers come and go. */
final class Chassis {
    /** The owner of the events that the device's user schedules. */
    static final int USER = 0;

    /** The owner of the controller's own events. Layers have the numbers above it. */
    static final int CONTROLLER = 1;

    /** A layer has thrown, or broken its contract. */
    record Failure(Part part, String reason, @Nullable Throwable cause) {}

    final EventQueue events = new EventQueue();
    final Meters meters = new Meters();
    final HostTraffic traffic = new HostTraffic(events, meters);
    final History history = new History(traffic::sinceStartNanos);
    final Storage storage;
    final Configuration configuration;
    final Slots slots;
    final Foresight foresight;
    final DeviceSpec spec;
    final long capacitySectors;

    private final Map<Integer, Part> parts = new HashMap<>();
    private final Deque<Failure> failures = new ArrayDeque<>();
    private int lastOwner = CONTROLLER;
    private boolean configurationChanged;

    Chassis(DeviceSpec spec, Catalog catalog, Configuration configuration, Storage storage) {
        this.spec = spec;
        this.storage = storage;
        this.configuration = configuration;
        this.slots = new Slots(catalog, configuration, meters, spec.seed(), (slot, plugin, replacement, reason) -> {
            history.quarantined(slot, plugin, replacement, reason);
            configurationChanged = true;
        });
        this.foresight = new Foresight(spec.lookahead());
        this.capacitySectors = DeviceOptions.capacitySectors(configuration, storage.geometry());
    }

    int register(Part part) {
        parts.put(++lastOwner, part);
        return lastOwner;
    }

    void unregister(int owner) {
        parts.remove(owner);
        events.drop(other -> other == owner);
    }

    /** The layer whose event is firing, or null if it is the user's or the controller's. */
    @Nullable
    Part firingPart() {
        return parts.get(events.firingOwner());
    }

    void report(Failure failure) {
        failures.addLast(failure);
    }

    boolean hasFailure() {
        return !failures.isEmpty();
    }

    @Nullable
    Failure takeFailure() {
        return failures.pollFirst();
    }

    /** Makes sure that the device takes a step, after which it attends to whatever waits. */
    void wake() {
        events.schedule(0, () -> {}, CONTROLLER);
    }

    /** Has the image remember the slots as they are now, if they have changed or the caller knows they have. */
    void keepConfiguration(boolean changed) {
        if ((changed || configurationChanged) && spec.image() != null) {
            storage.keepConfiguration(configuration.effective());
        }
        configurationChanged = false;
    }
}

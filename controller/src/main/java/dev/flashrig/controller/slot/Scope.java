package dev.flashrig.controller.slot;

import dev.flashrig.controller.statistics.PluginNames;
import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.PluginContext;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** One plugin instance's share of the device: its settings, its random numbers and its gauges. */
public class Scope implements PluginContext {
    private final Slots slots;
    private final RandomGenerator random;

    public Scope(Slots slots, String slotKey) {
        this.slots = slots;
        this.random = slots.newRandom(slotKey);
    }

    @Override
    public <T> T get(Option<T> option) {
        return slots.configuration().get(option);
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public Counter counter(String name) {
        return slots.meters().counter(PluginNames.checked(name));
    }

    @Override
    public void gauge(String name, DoubleSupplier value) {
        slots.meters().gauge(this, PluginNames.checked(name), value);
    }

    /** The plugin is no longer in use. */
    public void retire() {
        slots.meters().dropGauges(this);
    }
}

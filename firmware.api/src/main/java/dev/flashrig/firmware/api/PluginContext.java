package dev.flashrig.firmware.api;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ProviderType;

/** What a device gives each plugin that it creates. */
@ProviderType
public interface PluginContext extends Settings {
    /** The plugin's own random numbers, derived from the device's seed. Any other source breaks repeatability. */
    RandomGenerator random();

    /**
     * Returns the counter of this name, which outlives swaps and power cuts. Dots nest it in the statistics, so
     * {@code mru.evictions} is shown as {@code evictions} under {@code mru}.
     *
     * @throws IllegalArgumentException if the name clashes with a key of the device's own, such as {@code host} or {@code flash}
     */
    Counter counter(String name);

    /** Shows a value in the statistics for as long as this plugin is in use. It is named like a counter. */
    void gauge(String name, DoubleSupplier value);
}

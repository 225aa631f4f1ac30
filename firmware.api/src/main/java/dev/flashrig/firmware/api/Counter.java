package dev.flashrig.firmware.api;

/** A number in a device's statistics. The device sets it to zero when measuring starts. */
public final class Counter {
    private long value;

    /** Creates a counter that belongs to no device; plugins use {@link PluginContext#counter}. */
    public Counter() {}

    /** Adds one. */
    public void increment() {
        value++;
    }

    /** Adds the amount. */
    public void add(long amount) {
        value += amount;
    }

    /** The count so far. */
    public long value() {
        return value;
    }
}

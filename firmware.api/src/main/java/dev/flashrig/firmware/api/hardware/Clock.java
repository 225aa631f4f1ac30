package dev.flashrig.firmware.api.hardware;

import org.osgi.annotation.versioning.ProviderType;

/** A device's virtual time. */
@ProviderType
public interface Clock {
    /** The time since the device was opened. */
    long nowNanos();

    /**
     * Fires the event after the delay, which may be zero but not negative. Events due at the same time fire in the order
     * they were scheduled. A layer's events wait while a layer below it is swapped, and are dropped when the layer is replaced or the power is cut.
     */
    void schedule(long delayNanos, Event event);
}

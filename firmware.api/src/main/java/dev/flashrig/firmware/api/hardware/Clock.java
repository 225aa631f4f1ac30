package dev.flashrig.firmware.api.hardware;

import org.osgi.annotation.versioning.ProviderType;

/** A device's virtual time. */
@ProviderType
public interface Clock {
    /** The time since the device was opened. */
    long nowNanos();

    /**
     * Fires the event after the delay, which may be zero but not negative. Events due at the same time fire in the order
     * they were scheduled. Those of a HIL, stage or FTL wait while a layer below it is swapped. A layer's events are
     * dropped when it is replaced or the power is cut.
     */
    void schedule(long delayNanos, Event event);
}

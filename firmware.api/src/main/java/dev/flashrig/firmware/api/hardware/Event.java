package dev.flashrig.firmware.api.hardware;

import org.osgi.annotation.versioning.ConsumerType;

/** Something that happens at a virtual time. Pooled objects implement it, so that scheduling allocates nothing. */
@ConsumerType
@FunctionalInterface
public interface Event {
    /** Runs at the scheduled time, on the device's thread. */
    void fire();
}

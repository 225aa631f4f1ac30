package dev.flashrig.firmware.api.layer;

import org.osgi.annotation.versioning.ConsumerType;

/** Hears that a request has come back from the layer below. */
@ConsumerType
@FunctionalInterface
public interface Completion {
    /**
     * The request has ended, with {@link Request#status}. A layer that did not issue the request itself must pass it on
     * upwards, now or later, with {@link Request#complete}.
     */
    void completed(Request request);
}

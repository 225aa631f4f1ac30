package dev.flashrig.firmware.api.layer;

/**
 * Where a request's time went, along the path of the part that finished last. What no layer claims counts as queueing.
 *
 * <p>A layer that serves a request with requests of its own adds the latency of the one that finished last, and of any
 * that had to finish before that one could start. Keeping it up is optional.
 */
public final class Latency {
    private long dmaNanos;
    private long bufferNanos;
    private long gcWaitNanos;
    private long nandNanos;

    /** Creates a latency of zero. */
    public Latency() {}

    /** Sets every part to zero. */
    public void clear() {
        dmaNanos = 0;
        bufferNanos = 0;
        gcWaitNanos = 0;
        nandNanos = 0;
    }

    /** Adds each part of the other. */
    public void add(Latency other) {
        dmaNanos += other.dmaNanos;
        bufferNanos += other.bufferNanos;
        gcWaitNanos += other.gcWaitNanos;
        nandNanos += other.nandNanos;
    }

    /** Adds time spent copying between host memory and the data buffer. */
    public void addDma(long nanos) {
        dmaNanos += nanos;
    }

    /** Adds time spent in a buffer or cache, its evictions included. */
    public void addBuffer(long nanos) {
        bufferNanos += nanos;
    }

    /** Adds time spent waiting for garbage collection. */
    public void addGcWait(long nanos) {
        gcWaitNanos += nanos;
    }

    /** Adds time that a die or channel worked for the request. */
    public void addNand(long nanos) {
        nandNanos += nanos;
    }

    /** The time spent copying between host memory and the data buffer. */
    public long dmaNanos() {
        return dmaNanos;
    }

    /** The time spent in a buffer or cache. */
    public long bufferNanos() {
        return bufferNanos;
    }

    /** The time spent waiting for garbage collection. */
    public long gcWaitNanos() {
        return gcWaitNanos;
    }

    /** The time that a die or channel worked for the request. */
    public long nandNanos() {
        return nandNanos;
    }
}

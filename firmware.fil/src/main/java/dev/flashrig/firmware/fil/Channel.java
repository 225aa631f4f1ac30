package dev.flashrig.firmware.fil;

import dev.flashrig.firmware.api.Counter;

/** A bus that carries one transfer at a time, in the order that its dies ask. */
final class Channel {
    private final Counter busyNanos;
    private final Counter allBusyNanos;
    private long freeAtNanos;

    Channel(Counter busyNanos, Counter allBusyNanos) {
        this.busyNanos = busyNanos;
        this.allBusyNanos = allBusyNanos;
    }

    /** Books a transfer that can start at the given time, and returns when it ends. */
    long book(long readyNanos, long durationNanos) {
        if (durationNanos == 0) {
            return readyNanos;
        }
        busyNanos.add(durationNanos);
        allBusyNanos.add(durationNanos);
        freeAtNanos = Math.max(freeAtNanos, readyNanos) + durationNanos;
        return freeAtNanos;
    }
}

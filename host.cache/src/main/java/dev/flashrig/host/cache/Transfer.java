package dev.flashrig.host.cache;

import dev.flashrig.firmware.api.hardware.Clock;
import dev.flashrig.firmware.api.hardware.Event;
import dev.flashrig.firmware.api.layer.Latency;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;

/** A host's read or write while its pages are served. It completes when the last of them has been copied. */
final class Transfer implements Event {
    private static final Request IDLE = new Request();

    private final Clock clock;
    private final Pool<Transfer> pool;
    private final Latency slowest = new Latency();
    private Request request = IDLE;
    private int channel;
    private long unfinishedPages;
    private long readyNanos;
    private Status status = Status.OK;

    Transfer(Clock clock, Pool<Transfer> pool) {
        this.clock = clock;
        this.pool = pool;
    }

    Transfer begin(Request request, long pages, int channel) {
        this.request = request;
        this.channel = channel;
        unfinishedPages = pages;
        readyNanos = 0;
        status = Status.OK;
        return this;
    }

    Request request() {
        return request;
    }

    /** The DMA channel between the client and the cache. */
    int channel() {
        return channel;
    }

    /** One page has ended, and its copy will have by this time. */
    void pageDone(Status pageStatus, long copiedNanos, Latency latency) {
        if (status == Status.OK) {
            status = pageStatus;
        }
        if (copiedNanos >= readyNanos) {
            readyNanos = copiedNanos;
            slowest.clear();
            slowest.add(latency);
        }
        if (--unfinishedPages == 0) {
            clock.schedule(readyNanos - clock.nowNanos(), this);
        }
    }

    @Override
    public void fire() {
        Request finished = request;
        finished.latency().add(slowest);
        request = IDLE;
        pool.release(this);
        finished.complete(status);
    }
}

package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Request;
import org.jspecify.annotations.Nullable;

/**
 * Hands jobs to a buffer strictly in the order they came. That keeps overlapping requests in order, and makes the
 * buffer's decisions independent of timing. Only a read that overlaps no waiting job may overtake.
 */
public final class JobQueue {
    /** The buffer that works through the queue. */
    public interface Server {
        /**
         * Takes the job as far as it can go now.
         *
         * @return false if it must wait; the server then calls {@link #resume} when that may have changed
         */
        boolean advance(Job job);

        /** Whether {@link #advance} would finish this read at once, although another job is waiting. */
        boolean canReadNow(Request read);
    }

    private final Jobs jobs;
    private final Server server;
    private @Nullable Job first;
    private @Nullable Job last;
    private boolean running;
    private boolean resumed;

    /** Creates an empty queue. */
    public JobQueue(Jobs jobs, Server server) {
        this.jobs = jobs;
        this.server = server;
    }

    /** Takes a request. One without a range, such as a flush, is nothing to a non-volatile buffer and goes down. */
    public void submit(Request request) {
        if (request.op() == Op.FLUSH || request.lengthSectors() == 0) {
            jobs.passDown(request);
            return;
        }
        Job job = jobs.open(request);
        job.next = null;
        if (last == null) {
            first = job;
            last = job;
            resume();
        } else if (!running && request.op() == Op.READ && !overlapsWaiting(request) && server.canReadNow(request)) {
            server.advance(job);
            jobs.release(job);
        } else {
            last.next = job;
            last = job;
        }
    }

    /** Serves jobs until one must wait. Completions may call it from within itself. */
    public void resume() {
        resumed = true;
        if (running) {
            return;
        }
        running = true;
        while (resumed && first != null) {
            resumed = false;
            Job job = first;
            if (server.advance(job)) {
                first = job.next;
                if (first == null) {
                    last = null;
                }
                resumed = true;
                jobs.release(job);
            }
        }
        running = false;
    }

    private boolean overlapsWaiting(Request read) {
        for (Job job = first; job != null; job = job.next) {
            if (job.request.sector() < read.endSector() && read.sector() < job.request.endSector()) {
                return true;
            }
        }
        return false;
    }
}

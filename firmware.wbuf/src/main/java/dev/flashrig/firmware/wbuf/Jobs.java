package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.hardware.Clock;
import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;

/** Opens jobs, sends parts of them down, and completes each with the status and latency of its parts. */
public final class Jobs {
    private final Clock clock;
    private final Port below;
    private final Pool<Job> jobs = new Pool<>(Job::new);
    private final Pool<Part> parts = new Pool<>(Part::new);
    private boolean wornOut;

    /** Creates the bookkeeping for a stage above the port. */
    public Jobs(Clock clock, Port below) {
        this.clock = clock;
        this.below = below;
    }

    /** Starts serving a request. The caller has the first hold on the job. */
    public Job open(Request request) {
        Job job = jobs.take();
        job.request = request;
        job.arrivedNanos = clock.nowNanos();
        job.holds = 1;
        job.status = Status.OK;
        job.advanceTo(request.sector());
        return job;
    }

    /** Has the layer below serve these sectors of the job, if there are any. */
    public void forward(Job job, long fromSector, long toSector) {
        if (fromSector < toSector) {
            job.hold();
            parts.take().send(job, fromSector, toSector);
        }
    }

    /** Gives up a hold. If it is the last, all the request's time counts as the buffer's. */
    public void release(Job job) {
        if (--job.holds == 0) {
            job.request.latency().addBuffer(clock.nowNanos() - job.arrivedNanos);
            complete(job);
        }
    }

    /** Notes how a request of the buffer's own ended. */
    public void observe(Status status) {
        wornOut |= status == Status.READ_ONLY;
    }

    /** Whether the flash has stopped taking writes. A buffer must then refuse them too, or they would be stranded. */
    public boolean isWornOut() {
        return wornOut;
    }

    private void complete(Job job) {
        Request request = job.request;
        Status status = job.status;
        jobs.release(job);
        request.complete(status);
    }

    private final class Part implements Completion {
        private final Request request = new Request();
        private Job job = new Job();
        private long sentNanos;

        void send(Job whole, long fromSector, long toSector) {
            job = whole;
            sentNanos = clock.nowNanos();
            below.submit(request.set(whole.request.op(), fromSector, (int) (toSector - fromSector))
                    .data(whole.request.data(), whole.offsetOf(fromSector))
                    .application(whole.request.application())
                    .fua(whole.request.isFua())
                    .then(this));
        }

        @Override
        public void completed(Request done) {
            Job whole = job;
            observe(done.status());
            whole.report(done.status());
            boolean last = --whole.holds == 0;
            if (last) {
                whole.request.latency().addBuffer(sentNanos - whole.arrivedNanos);
                whole.request.latency().add(done.latency());
            }
            parts.release(this);
            if (last) {
                complete(whole);
            }
        }
    }
}

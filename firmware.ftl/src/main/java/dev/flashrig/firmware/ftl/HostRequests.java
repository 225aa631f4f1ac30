package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Cuts requests into units and keeps their order. Operations on one unit run one after the other. A trim runs alone:
 * it waits for the requests before it, and holds back those after it.
 */
final class HostRequests {
    /** The lock table never shrinks below this, so it is not rebuilt as the load comes and goes. */
    private static final int EXPECTED_UNITS_IN_FLIGHT = 1024;

    private final Core core;
    private final Layout layout;
    private final Pool<Job> jobs = new Pool<>(Job::new);
    private final Pool<UnitOp> ops;
    private final Int2ObjectOpenHashMap<UnitOp> holders = new Int2ObjectOpenHashMap<>(EXPECTED_UNITS_IN_FLIGHT);
    private final Deque<Request> held = new ArrayDeque<>();
    private final Deque<UnitOp> ready = new ArrayDeque<>();
    private int jobsInFlight;
    private boolean trimming;
    private boolean advancing;

    HostRequests(Core core) {
        this.core = core;
        layout = core.layout;
        ops = new Pool<>(() -> new UnitOp(core));
    }

    void submit(Request request) {
        if (request.op() == Op.FLUSH || request.op() == Op.JOURNAL_HEADER) {
            // Whatever has completed is on flash already.
            request.complete(Status.OK);
        } else {
            held.addLast(request);
            advance();
        }
    }

    boolean isBusy() {
        return jobsInFlight > 0;
    }

    /** Whether a newer version of the unit is being programmed. */
    boolean isBeingWritten(int lpn) {
        UnitOp holder = holders.get(lpn);
        return holder != null && holder.isSealed();
    }

    /** Garbage collection has moved the unit, which an operation may have looked up already. */
    void unitMoved(int lpn, int address) {
        UnitOp holder = holders.get(lpn);
        if (holder != null) {
            holder.found(address);
        }
    }

    void ended(UnitOp op, Job job, Status status) {
        UnitOp next = op.leaveQueue();
        if (next == null) {
            holders.remove(op.lpn());
        } else {
            holders.put(op.lpn(), next);
            ready.addLast(next);
        }
        if (status != Status.OK) {
            job.status = status;
        }
        if (job.unitsLeft == 1) {
            job.request.latency().add(op.latency());
        }
        ops.release(op);
        job.unitEnded();
        advance();
    }

    /** Works in a loop, because many operations end at once and completions submit new requests. */
    private void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        while (true) {
            if (!ready.isEmpty()) {
                ready.removeFirst().start();
            } else if (!held.isEmpty()
                    && !trimming
                    && (jobsInFlight == 0 || held.getFirst().op() != Op.TRIM)) {
                begin(held.removeFirst());
            } else {
                break;
            }
        }
        advancing = false;
    }

    private void begin(Request request) {
        Job job = jobs.take();
        job.request = request;
        job.status = Status.OK;
        job.unitsLeft = 1;
        jobsInFlight++;
        trimming = request.op() == Op.TRIM;
        int first = (int) (request.sector() / layout.sectorsPerUnit);
        int last = (int) ((request.endSector() - 1) / layout.sectorsPerUnit);
        if (trimming) {
            // Units that the trim covers only in part get zeros written into them.
            if (job.firstWholeUnit() > first || job.endWholeUnit() <= first) {
                add(job, first);
            }
            if (last > first && job.endWholeUnit() <= last) {
                add(job, last);
            }
        } else {
            for (int lpn = first; lpn <= last; lpn++) {
                add(job, lpn);
            }
        }
        job.unitEnded();
    }

    private void add(Job job, int lpn) {
        UnitOp op = ops.take().of(job, job.request, lpn);
        job.unitsLeft++;
        UnitOp holder = holders.putIfAbsent(lpn, op);
        if (holder == null) {
            ready.addLast(op);
        } else {
            holder.enqueue(op);
        }
    }

    /** A request whose units are in flight. */
    final class Job implements MapPages.Done {
        private Request request = new Request();
        private Status status = Status.OK;
        private int unitsLeft;

        private int firstWholeUnit() {
            return (int) ((request.sector() + layout.sectorsPerUnit - 1) / layout.sectorsPerUnit);
        }

        private int endWholeUnit() {
            return (int) (request.endSector() / layout.sectorsPerUnit);
        }

        private void unitEnded() {
            if (--unitsLeft > 0) {
                return;
            }
            if (request.op() == Op.TRIM && status == Status.OK && firstWholeUnit() < endWholeUnit()) {
                core.mapPages.trim(firstWholeUnit(), endWholeUnit(), this);
            } else {
                done(status);
            }
        }

        @Override
        public void done(Status outcome) {
            jobsInFlight--;
            trimming = false;
            jobs.release(this);
            request.complete(outcome);
            advance();
        }
    }
}

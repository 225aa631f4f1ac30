package dev.flashrig.controller.assembly;

import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The way into layers that can vanish. It sends a stand-in down for each request, so that it can still answer the request
 * when they do, and it holds requests back while they start.
 */
final class Door implements Port {
    private final Pool<Visit> visits = new Pool<>(Visit::new);
    private final Deque<Visit> waiting = new ArrayDeque<>();
    private final Deque<Request> finished = new ArrayDeque<>();
    private final Deque<Status> statuses = new ArrayDeque<>();
    // A ring of the visits that are inside, in the order they came.
    private final Visit inside = new Visit();
    private @Nullable Part target;
    private int unanswered;
    private int deliveries;

    @Override
    public void submit(Request request) {
        unanswered++;
        Visit visit = visits.take();
        visit.original = request;
        if (target == null) {
            waiting.addLast(visit);
        } else {
            enter(visit, target);
        }
    }

    /** Answers a request without letting it in. */
    void refuse(Request request, Status status) {
        unanswered++;
        finish(request, status);
    }

    void open(Part part) {
        target = part;
        for (Visit visit = waiting.pollFirst(); visit != null; visit = waiting.pollFirst()) {
            enter(visit, part);
        }
    }

    /** The layers behind the door are gone: what is inside, and what waits, ends with this status. */
    void shut(Status status) {
        target = null;
        while (inside.next != inside) {
            inside.next.leave(status);
        }
        for (Visit visit = waiting.pollFirst(); visit != null; visit = waiting.pollFirst()) {
            visit.leave(status);
        }
    }

    /** Completes one request that has ended, if there is any. Call it when no layer is running. */
    boolean deliver() {
        if (deliveries == 0) {
            return false;
        }
        deliveries--;
        unanswered--;
        finished.removeFirst().complete(statuses.removeFirst());
        return true;
    }

    boolean hasDeliveries() {
        return deliveries > 0;
    }

    boolean isEmpty() {
        return unanswered == 0;
    }

    private void finish(Request request, Status status) {
        deliveries++;
        finished.addLast(request);
        statuses.addLast(status);
    }

    private void enter(Visit visit, Part part) {
        visit.previous = inside.previous;
        visit.next = inside;
        inside.previous.next = visit;
        inside.previous = visit;
        Request original = visit.original;
        Request standIn = visit.standIn
                .set(original.op(), original.sector(), original.lengthSectors())
                .data(original.data(), original.dataOffset())
                .application(original.application())
                .fua(original.isFua())
                .then(visit);
        if (part.isLive()) {
            try {
                ((Port) part.layer()).submit(standIn);
            } catch (Throwable e) {
                part.fail(e);
            }
        }
    }

    private final class Visit implements Completion {
        private final Request standIn = new Request();
        private Request original = standIn;
        private Visit previous = this;
        private Visit next = this;

        @Override
        public void completed(Request request) {
            original.latency().add(standIn.latency());
            leave(standIn.status());
        }

        private void leave(Status status) {
            previous.next = next;
            next.previous = previous;
            previous = this;
            next = this;
            finish(original, status);
            original = standIn.data(Payload.NONE, 0);
            visits.release(this);
        }
    }
}

package dev.flashrig.host.driver;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.queue.CompletionEntry;
import dev.flashrig.firmware.api.queue.SubmissionEntry;

/** The host's end of one queue pair. The caller keeps fewer commands in flight than a ring has entries. */
final class HostRings {
    private final SharedMemory.HostSide memory;
    private final int pair;
    private final int entries;
    private final SubmissionEntry submission;
    private final CompletionEntry completion;
    private final Counter busBytes;
    /** The register shows the tail only as far as the device has seen it. */
    private int submissionTail;

    HostRings(LayerContext context, SharedMemory.HostSide memory, int pair) {
        this.memory = memory;
        this.pair = pair;
        entries = memory.queueEntries();
        submission = new SubmissionEntry(memory.submissionQueue(pair));
        completion = new CompletionEntry(memory.completionQueue(pair));
        busBytes = context.counter("dram_bus.queue_bytes");
        submissionTail = memory.submissionTail(pair);
    }

    /** The most commands that a ring holds. */
    int depth() {
        return entries - 1;
    }

    /** The entry at the SQ's tail, cleared, to be filled in before {@link #submit}. */
    SubmissionEntry nextSubmission() {
        return submission.at(submissionTail).clear();
    }

    void submit() {
        submissionTail = after(submissionTail);
        busBytes.add(SubmissionEntry.BYTES + Integer.BYTES);
        memory.setSubmissionTail(pair, submissionTail);
    }

    boolean hasCompletion() {
        int tail = memory.completionTail(pair);
        return tail != memory.completionHead(pair) && tail >= 0 && tail < entries;
    }

    /** The entry at the CQ's head, to be read before {@link #consume}. */
    CompletionEntry nextCompletion() {
        return completion.at(memory.completionHead(pair));
    }

    void consume() {
        busBytes.add(CompletionEntry.BYTES + Integer.BYTES);
        memory.setCompletionHead(pair, after(memory.completionHead(pair)));
    }

    private int after(int index) {
        return index + 1 == entries ? 0 : index + 1;
    }
}

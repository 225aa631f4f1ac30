package dev.flashrig.firmware.hil;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.queue.CompletionEntry;
import dev.flashrig.firmware.api.queue.SubmissionEntry;
import java.util.ArrayDeque;

/**
 * The device's end of one queue pair.
 *
 * <p>Answers wait here while the CQ is full, and nothing is fetched while they wait, so a host that never reads its CQ
 * stops only itself. A doorbell that holds no index counts as an empty SQ or a full CQ until the host corrects it.
 */
final class DeviceQueues {
    /** The answer to a command. */
    interface Answer {
        /** Fills in the CQ entry; the command is over then. */
        void writeTo(CompletionEntry entry);
    }

    private static final int COMMAND_IDS = 1 << Character.SIZE;

    private final SharedMemory.DeviceSide memory;
    private final int pair;
    private final int entries;
    private final SubmissionEntry submission;
    private final CompletionEntry completion;
    private final Counter badDoorbells;
    private final ArrayDeque<Answer> waiting = new ArrayDeque<>();
    private final boolean[] idInUse = new boolean[COMMAND_IDS];

    DeviceQueues(SharedMemory.DeviceSide memory, int pair, Counter badDoorbells) {
        this.memory = memory;
        this.pair = pair;
        this.badDoorbells = badDoorbells;
        entries = memory.queueEntries();
        submission = new SubmissionEntry(memory.submissionQueue(pair));
        completion = new CompletionEntry(memory.completionQueue(pair));
    }

    /** Notes bad doorbell values, and posts the answers that there is room for again. */
    void readDoorbells() {
        if (!isIndex(memory.submissionTail(pair)) || !isIndex(memory.completionHead(pair))) {
            badDoorbells.increment();
        }
        while (!waiting.isEmpty() && hasRoom()) {
            write(waiting.remove());
        }
    }

    boolean canFetch() {
        int tail = memory.submissionTail(pair);
        return tail != memory.submissionHead(pair) && isIndex(tail) && waiting.isEmpty();
    }

    SubmissionEntry head() {
        return submission.at(memory.submissionHead(pair));
    }

    void advanceHead() {
        memory.setSubmissionHead(pair, after(memory.submissionHead(pair)));
    }

    /** Marks an id as in use; false if it already is. */
    boolean claimId(int commandId) {
        boolean wasFree = !idInUse[commandId];
        idInUse[commandId] = true;
        return wasFree;
    }

    void releaseId(int commandId) {
        idInUse[commandId] = false;
    }

    void post(Answer answer) {
        if (waiting.isEmpty() && hasRoom()) {
            write(answer);
        } else {
            waiting.add(answer);
        }
    }

    private void write(Answer answer) {
        int tail = memory.completionTail(pair);
        answer.writeTo(completion.at(tail));
        memory.setCompletionTail(pair, after(tail));
        memory.interrupt();
    }

    private boolean hasRoom() {
        int head = memory.completionHead(pair);
        return isIndex(head) && after(memory.completionTail(pair)) != head;
    }

    private int after(int index) {
        return index + 1 == entries ? 0 : index + 1;
    }

    private boolean isIndex(int value) {
        return value >= 0 && value < entries;
    }
}

package dev.flashrig.hardware;

import dev.flashrig.firmware.api.queue.CompletionEntry;
import dev.flashrig.firmware.api.queue.SubmissionEntry;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The rings and registers of one SQ and its CQ. A register keeps whatever is written to it, even a bad index. */
final class QueuePair {
    private final int entries;
    private final ByteBuffer submissionQueue;
    private final ByteBuffer completionQueue;
    private int submissionHead;
    private int writtenSubmissionTail;
    private int shownSubmissionTail;
    private int completionHead;
    private int completionTail;
    private int fetchedUnanswered;

    QueuePair(int entries) {
        this.entries = entries;
        submissionQueue = ByteBuffer.allocate(entries * SubmissionEntry.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        completionQueue = ByteBuffer.allocate(entries * CompletionEntry.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    }

    ByteBuffer submissionQueue() {
        return submissionQueue;
    }

    ByteBuffer completionQueue() {
        return completionQueue;
    }

    int submissionHead() {
        return submissionHead;
    }

    int shownSubmissionTail() {
        return shownSubmissionTail;
    }

    int completionHead() {
        return completionHead;
    }

    int completionTail() {
        return completionTail;
    }

    void writeSubmissionTail(int tail) {
        writtenSubmissionTail = tail;
    }

    void showSubmissionTail() {
        shownSubmissionTail = writtenSubmissionTail;
    }

    void writeSubmissionHead(int head) {
        fetchedUnanswered += distance(submissionHead, head);
        submissionHead = head;
    }

    void writeCompletionHead(int head) {
        completionHead = head;
    }

    void writeCompletionTail(int tail) {
        fetchedUnanswered = Math.max(0, fetchedUnanswered - distance(completionTail, tail));
        completionTail = tail;
    }

    /** Whether the CQ is full, or its doorbell holds no index. */
    boolean blocksCompletions() {
        return !isIndex(completionHead) || distance(completionHead, completionTail) == entries - 1;
    }

    int commandsInDevice() {
        return fetchedUnanswered + distance(submissionHead, shownSubmissionTail);
    }

    /** The entries from one index up to another; none if either is no index. */
    private int distance(int from, int to) {
        if (!isIndex(from) || !isIndex(to)) {
            return 0;
        }
        return to >= from ? to - from : to - from + entries;
    }

    private boolean isIndex(int value) {
        return value >= 0 && value < entries;
    }
}

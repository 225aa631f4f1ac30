package dev.flashrig.firmware.api.hardware;

import java.nio.ByteBuffer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The only place where host and device meet: pairs of a submission queue (SQ) and a completion queue (CQ), the data
 * buffer (DB), and the queues' registers.
 *
 * <p>A queue is a ring of entries. Its producer owns the tail and its consumer the head; it is empty when the two are
 * equal and holds at most one entry fewer than {@link #queueEntries}. The memory checks nothing that either side
 * writes. All of it is cleared by a power cut.
 */
@ProviderType
public interface SharedMemory {
    /** The number of queue pairs. */
    int queuePairs();

    /** The number of entries in each ring. */
    int queueEntries();

    /** The bytes of a submission queue, little-endian. */
    ByteBuffer submissionQueue(int pair);

    /** The bytes of a completion queue, little-endian. */
    ByteBuffer completionQueue(int pair);

    /** The bytes of the data buffer, a whole number of sectors. They exist even on a device without payloads. */
    byte[] dataBuffer();

    /** The index of the next SQ entry that the device will fetch. */
    int submissionHead(int pair);

    /** The SQ doorbell, as far as the device has been shown it. It stands still while a swap drains the device. */
    int submissionTail(int pair);

    /** The CQ doorbell: the index of the next CQ entry that the host will take. */
    int completionHead(int pair);

    /** The index of the next CQ entry that the device will post. */
    int completionTail(int pair);

    /** The driver's side. */
    @ProviderType
    interface HostSide extends SharedMemory {
        /** Rings the SQ doorbell. */
        void setSubmissionTail(int pair, int tail);

        /** Rings the CQ doorbell. */
        void setCompletionHead(int pair, int head);

        /** Occupies the DB's banks for a copy of these sectors, now or after earlier copies. The host never waits. */
        void occupyBanks(int bufferSector, int sectors, long durationNanos);

        /**
         * Asks for the device's first sectors without using a queue, as a boot ROM would. The device puts them at the
         * start of the DB, sets {@link #bootStatus} and raises the interrupt.
         */
        void requestBoot(int sectors);

        /** The status code of the last boot read, or -1 while it is under way. */
        int bootStatus();
    }

    /** The HIL's side. */
    @ProviderType
    interface DeviceSide extends SharedMemory {
        /** Gives fetched SQ entries back to the host. Each one must be answered by exactly one CQ entry. */
        void setSubmissionHead(int pair, int head);

        /** Publishes posted CQ entries. */
        void setCompletionTail(int pair, int tail);

        /** Raises the host's interrupt. */
        void interrupt();

        /** How much longer an access to these DB sectors takes, starting now, because the host has priority on their banks. */
        long bankDelayNanos(int bufferSector, int sectors);

        /** Takes the host's boot request: the number of sectors it asks for, or 0 if there is none. */
        int takeBootRequest();

        /** Answers the boot request with a status code. */
        void setBootStatus(int code);
    }
}

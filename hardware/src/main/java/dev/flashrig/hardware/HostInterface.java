package dev.flashrig.hardware;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.queue.StatusCode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The controller's host interface block: the shared memory and its registers. It is volatile, so each power-on makes a
 * new one.
 */
public final class HostInterface {
    private static final Option<Integer> QUEUE_PAIRS =
            Option.count("shm.queue-pairs", 1, 1, 64, "Pairs of a submission and a completion queue.");
    private static final Option<Integer> QUEUE_ENTRIES = Option.count(
            "shm.queue-entries", 64, 2, 4096, "Entries in each queue; it holds one command fewer than this.");
    private static final Option<Long> DB_SIZE = Option.size(
            "shm.db-size", "512k", Geometry.SECTOR_BYTES, 256L << 20, "Size of the data buffer in shared memory.");

    public static final List<Option<?>> OPTIONS =
            List.of(QUEUE_PAIRS, QUEUE_ENTRIES, DB_SIZE, SramBanks.BANKS, SramBanks.BANK_RATE);

    private static final int BOOT_UNDER_WAY = -1;

    private final QueuePair[] pairs;
    private final int entries;
    private final byte[] dataBuffer;
    private final SramBanks banks;
    private final Runnable doorbell;
    private final Runnable interrupt;
    private final Host host = new Host();
    private final Controller device = new Controller();
    private boolean held;
    private int writtenBootSectors;
    private int shownBootSectors;
    private int bootReadsTaken;
    private int bootStatus = StatusCode.OK;

    /**
     * Creates the block with empty queues.
     *
     * @param doorbell called at once when the device has something new to look at
     * @param interrupt called at once when the device raises the interrupt
     * @throws InputException if the data buffer cannot hold a page
     */
    public HostInterface(
            Settings settings, int pageBytes, LongSupplier nowNanos, Runnable doorbell, Runnable interrupt) {
        entries = settings.get(QUEUE_ENTRIES);
        pairs = new QueuePair[settings.get(QUEUE_PAIRS)];
        Arrays.setAll(pairs, pair -> new QueuePair(entries));
        dataBuffer = new byte[dataBufferBytes(settings, pageBytes)];
        banks = new SramBanks(settings, nowNanos);
        this.doorbell = doorbell;
        this.interrupt = interrupt;
    }

    private static int dataBufferBytes(Settings settings, int pageBytes) {
        long sizeBytes = settings.get(DB_SIZE);
        if (sizeBytes % Geometry.SECTOR_BYTES != 0 || sizeBytes < pageBytes) {
            throw new InputException(DB_SIZE.key() + "=" + sizeBytes
                    + ": the data buffer must be whole sectors and hold" + " a page; give a multiple of "
                    + Geometry.SECTOR_BYTES + " bytes, at least " + pageBytes);
        }
        return (int) sizeBytes;
    }

    public SharedMemory.HostSide host() {
        return host;
    }

    public SharedMemory.DeviceSide device() {
        return device;
    }

    /** Hides new SQ doorbell values and boot requests from the device, so that it drains. The host notices nothing. */
    public void hold() {
        held = true;
    }

    /** Shows the device what the host has written meanwhile, and rings. */
    public void release() {
        held = false;
        for (QueuePair pair : pairs) {
            pair.showSubmissionTail();
        }
        showBootRequest();
        doorbell.run();
    }

    /** The commands and boot reads that the device has been shown and has not answered. */
    public int commandsInDevice() {
        int commands = bootReadsTaken + (shownBootSectors == 0 ? 0 : 1);
        for (QueuePair pair : pairs) {
            commands += pair.commandsInDevice();
        }
        return commands;
    }

    private void showBootRequest() {
        if (writtenBootSectors != 0) {
            shownBootSectors = writtenBootSectors;
            writtenBootSectors = 0;
        }
    }

    private abstract class Side implements SharedMemory {
        @Override
        public int queuePairs() {
            return pairs.length;
        }

        @Override
        public int queueEntries() {
            return entries;
        }

        @Override
        public ByteBuffer submissionQueue(int pair) {
            return pairs[pair].submissionQueue();
        }

        @Override
        public ByteBuffer completionQueue(int pair) {
            return pairs[pair].completionQueue();
        }

        @Override
        public byte[] dataBuffer() {
            return dataBuffer;
        }

        @Override
        public int submissionHead(int pair) {
            return pairs[pair].submissionHead();
        }

        @Override
        public int submissionTail(int pair) {
            return pairs[pair].shownSubmissionTail();
        }

        @Override
        public int completionHead(int pair) {
            return pairs[pair].completionHead();
        }

        @Override
        public int completionTail(int pair) {
            return pairs[pair].completionTail();
        }
    }

    private final class Host extends Side implements SharedMemory.HostSide {
        @Override
        public void setSubmissionTail(int pair, int tail) {
            pairs[pair].writeSubmissionTail(tail);
            if (!held) {
                pairs[pair].showSubmissionTail();
                doorbell.run();
            }
        }

        @Override
        public void setCompletionHead(int pair, int head) {
            // Only a device that could not post is waiting for this doorbell.
            boolean wasBlocked = pairs[pair].blocksCompletions();
            pairs[pair].writeCompletionHead(head);
            if (wasBlocked) {
                doorbell.run();
            }
        }

        @Override
        public void occupyBanks(int bufferSector, int sectors, long durationNanos) {
            banks.occupy(bufferSector, sectors, durationNanos);
        }

        @Override
        public void requestBoot(int sectors) {
            if (sectors == 0) {
                // To the device 0 means that nobody asked, so it would never answer.
                bootStatus = StatusCode.INVALID_FIELD;
                interrupt.run();
                return;
            }
            bootStatus = BOOT_UNDER_WAY;
            writtenBootSectors = sectors;
            if (!held) {
                showBootRequest();
                doorbell.run();
            }
        }

        @Override
        public int bootStatus() {
            return bootStatus;
        }
    }

    private final class Controller extends Side implements SharedMemory.DeviceSide {
        @Override
        public void setSubmissionHead(int pair, int head) {
            pairs[pair].writeSubmissionHead(head);
        }

        @Override
        public void setCompletionTail(int pair, int tail) {
            pairs[pair].writeCompletionTail(tail);
        }

        @Override
        public void interrupt() {
            interrupt.run();
        }

        @Override
        public long bankDelayNanos(int bufferSector, int sectors) {
            return banks.delayNanos(bufferSector, sectors);
        }

        @Override
        public int takeBootRequest() {
            int sectors = shownBootSectors;
            if (sectors != 0) {
                shownBootSectors = 0;
                bootReadsTaken++;
            }
            return sectors;
        }

        @Override
        public void setBootStatus(int code) {
            bootReadsTaken = Math.max(0, bootReadsTaken - 1);
            // The register speaks of the last request, so it stays under way while a newer one is open.
            if (bootReadsTaken == 0 && shownBootSectors == 0 && writtenBootSectors == 0) {
                bootStatus = code;
            }
        }
    }
}

package dev.flashrig.host.cache.dram;

import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;

/**
 * The time that one rank spends in each power state. It is active while any transfer runs, then in standby, then powered
 * down. Transfers are booked out of order, so their edges wait in a heap until their time is settled.
 */
final class Rank {
    private final PowerModel power;

    /** Twice the time of a transfer's start or end, plus one for an end. */
    private final LongHeapPriorityQueue edges = new LongHeapPriorityQueue();

    private long settledNanos;
    private long asleepFromNanos;
    private int transfers;
    private long activeNanos;
    private long standbyNanos;
    private long poweredDownNanos;
    private long overlapNanos;
    private long wakeUps;
    private double transferNanojoules;

    /** Creates a rank that is powered down at this time. */
    Rank(PowerModel power, long startNanos) {
        this.power = power;
        settledNanos = startNanos;
        asleepFromNanos = startNanos;
    }

    /** Books a transfer that starts no earlier than the time settled. */
    void book(long startNanos, long endNanos, double nanojoules) {
        edges.enqueue(2 * startNanos);
        edges.enqueue(2 * endNanos + 1);
        transferNanojoules += nanojoules;
    }

    /** Accounts for the time before this one. */
    void settle(long nanos) {
        while (!edges.isEmpty() && edges.firstLong() >> 1 < nanos) {
            long edge = edges.dequeueLong();
            pass(edge >> 1);
            if ((edge & 1) == 1) {
                transfers--;
                asleepFromNanos = settledNanos + power.standbyNanos();
            } else if (transfers++ == 0 && settledNanos >= asleepFromNanos) {
                wakeUps++;
            }
        }
        pass(nanos);
    }

    long activeNanos() {
        return activeNanos;
    }

    long standbyNanos() {
        return standbyNanos;
    }

    long poweredDownNanos() {
        return poweredDownNanos;
    }

    /** The transfer time that cost no background power, because another transfer kept the rank active. */
    long overlapNanos() {
        return overlapNanos;
    }

    long wakeUps() {
        return wakeUps;
    }

    double nanojoules() {
        return transferNanojoules
                + (double) activeNanos * power.activeWatts()
                + (double) standbyNanos * power.standbyWatts()
                + (double) poweredDownNanos * power.poweredDownWatts();
    }

    private void pass(long untilNanos) {
        long spanNanos = untilNanos - settledNanos;
        if (transfers > 0) {
            activeNanos += spanNanos;
            overlapNanos += (transfers - 1) * spanNanos;
        } else {
            long awakeNanos = Math.max(0, Math.min(spanNanos, asleepFromNanos - settledNanos));
            standbyNanos += awakeNanos;
            poweredDownNanos += spanNanos - awakeNanos;
        }
        settledNanos = untilNanos;
    }
}

package dev.flashrig.workloads.flow;

import dev.flashrig.workloads.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Turns a trace's times into ones that start at 0 and never decrease, keeping the records in the file's order.
 *
 * <p>A record that is a little late is given the time of the one before. When the clock has wrapped, restarted or leapt,
 * counting goes on from its new value with no gap; and when it then comes back, counting resumes where it had been.
 */
public final class TimeRepair {
    private static final long LEAP_DAYS = 30;
    private static final long LEAP_NANOS = TimeUnit.DAYS.toNanos(LEAP_DAYS);
    private static final long SURELY_LATE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long NEAR_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final int MAX_LATE_IN_A_ROW = 10_000;

    private boolean started;
    private long latestRaw;
    private long restartRaw;
    private boolean mayReturn;
    private long abandonedRaw;
    private long nowNanos;
    private int lateInARow;
    private long late;
    private long restarts;
    private long leaps;

    /** The repaired time of the next record. */
    public long repair(long raw) {
        if (!started) {
            started = true;
            latestRaw = raw;
            restartRaw = raw;
        }
        long step = raw - latestRaw;
        if (mayReturn && !isNear(step) && isNear(raw - abandonedRaw)) {
            mayReturn = false;
            latestRaw = abandonedRaw;
            step = raw - latestRaw;
        }
        if (step > LEAP_NANOS) {
            leaps++;
            restartAt(raw);
        } else if (step >= 0) {
            nowNanos = Math.min(nowNanos + step, Long.MAX_VALUE / 2);
            latestRaw = raw;
            lateInARow = 0;
        } else if (hasRestarted(raw, step)) {
            restarts++;
            restartAt(raw);
        } else {
            late++;
            lateInARow++;
        }
        return nowNanos;
    }

    /** The one warning that counts every repair, if there was any. */
    public Optional<String> warning() {
        List<String> parts = new ArrayList<>();
        if (late > 0) {
            parts.add("ran backwards in " + Units.count(late, "record"));
        }
        if (restarts > 0) {
            parts.add("wrapped or restarted " + Units.count(restarts, "time"));
        }
        if (leaps > 0) {
            parts.add("jumped by more than " + LEAP_DAYS + " days " + Units.count(leaps, "time"));
        }
        return parts.isEmpty()
                ? Optional.empty()
                : Optional.of("time " + String.join(", ", parts)
                        + "; such records keep their place and follow the one before with no gap");
    }

    private boolean hasRestarted(long raw, long step) {
        boolean nearerTheStart = raw - restartRaw < latestRaw - raw;
        return !isNear(step) || (step < -SURELY_LATE_NANOS && nearerTheStart) || lateInARow >= MAX_LATE_IN_A_ROW;
    }

    private void restartAt(long raw) {
        mayReturn = true;
        abandonedRaw = latestRaw;
        latestRaw = raw;
        restartRaw = raw;
        lateInARow = 0;
    }

    private static boolean isNear(long step) {
        return step > -NEAR_NANOS && step < NEAR_NANOS;
    }
}

package dev.flashrig.policies.replacement.flash;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.policies.replacement.lists.FrameLists;
import java.util.Arrays;

/**
 * Finds the frame with the lowest ratio of calls to time since entry, clean frames first, without looking at them all.
 *
 * <p>The ratios fall at different rates as time passes, so no fixed order holds. This is a kinetic tournament: each node
 * of a binary tree over the frames keeps the winner below it and the first time at which that may change. A query
 * replays only the matches that have expired, which is O(log² n) amortised.
 */
final class RatioTournament {
    private static final int NONE = FrameLists.NONE;
    private static final long EXPIRED = Long.MIN_VALUE;

    private final Frames frames;
    private final int[] calls;
    private final long[] entryTime;
    private final long[] lastUseTime;
    private final int leaves;

    /** Node {@code n} has the children {@code 2n} and {@code 2n + 1}; frame {@code f} is node {@code leaves + f}. */
    private final int[] winner;

    private final long[] expiryTime;

    /** Creates an empty tournament that reads the caller's arrays. A member's values must not change. */
    RatioTournament(Frames frames, int[] calls, long[] entryTime, long[] lastUseTime) {
        this.frames = frames;
        this.calls = calls;
        this.entryTime = entryTime;
        this.lastUseTime = lastUseTime;
        leaves = frames.capacity();
        winner = new int[2 * leaves];
        expiryTime = new long[leaves];
        Arrays.fill(winner, NONE);
        Arrays.fill(expiryTime, Long.MAX_VALUE);
    }

    void add(int frame) {
        winner[leaves + frame] = frame;
        changed(frame);
    }

    void remove(int frame) {
        winner[leaves + frame] = NONE;
        changed(frame);
    }

    /** Calls for the frame's matches to be replayed. */
    void changed(int frame) {
        for (int node = (leaves + frame) >>> 1; node > 0 && expiryTime[node] != EXPIRED; node >>>= 1) {
            expiryTime[node] = EXPIRED;
        }
    }

    /** The winner at this time, which never goes back. Of equal ratios the least recently used wins. */
    int lowest(long now) {
        replay(1, now);
        return winner[1];
    }

    /** Brings the node up to date and returns when it expires. */
    private long replay(int node, long now) {
        if (node >= leaves) {
            return Long.MAX_VALUE;
        }
        if (expiryTime[node] <= now) {
            long below = Math.min(replay(2 * node, now), replay(2 * node + 1, now));
            expiryTime[node] = Math.min(below, match(node, winner[2 * node], winner[2 * node + 1], now));
        }
        return expiryTime[node];
    }

    /** Sets the node's winner and returns a time before which the loser cannot overtake it. */
    private long match(int node, int left, int right, long now) {
        if (left == NONE || right == NONE) {
            winner[node] = left == NONE ? right : left;
            return Long.MAX_VALUE;
        }
        boolean leftIsDirty = frames.isDirty(left);
        if (leftIsDirty != frames.isDirty(right)) {
            winner[node] = leftIsDirty ? right : left;
            return Long.MAX_VALUE;
        }
        // The ratios cross-multiplied, which is exact and moves by a constant for each unit of time.
        long leftLead = calls[right] * (now - entryTime[left]) - calls[left] * (now - entryTime[right]);
        boolean leftWins = leftLead > 0 || (leftLead == 0 && lastUseTime[left] < lastUseTime[right]);
        winner[node] = leftWins ? left : right;
        int leadLostPerUnit = leftWins ? calls[left] - calls[right] : calls[right] - calls[left];
        return leadLostPerUnit <= 0 ? Long.MAX_VALUE : now + Math.max(1, Math.abs(leftLead) / leadLostPerUnit);
    }
}

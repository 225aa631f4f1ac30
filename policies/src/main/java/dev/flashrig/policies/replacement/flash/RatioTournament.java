package dev.flashrig.policies.replacement.flash;

/**
 * Finds the frame with the lowest ratio of calls to time since entry, clean frames first, without looking at them all.
 *
 * <p>The ratios fall at different rates as time passes, so no fixed order holds. This is a kinetic tournament: each node
 * of a binary tree over the frames keeps the winner below it and the first time at which that may change. A query
 * replays only the matches that have expired, which is O(log² n) amortised.
 */
final class RatioTournament {
    // A node is three words. It carries its winner's facts, so that a match reads only the two children, side by side.
    private static final int WORDS = 3;
    private static final int EXPIRY_TIME = 0;
    private static final int ENTRY_TIME = 1;
    private static final int WINNER = 2;

    // The winner's word, from the top: its league (clean, dirty or nobody), its calls and its frame.
    private static final int LEAGUE_SHIFT = 61;
    private static final int CALLS_SHIFT = 32;
    private static final long CALLS_MASK = (1L << (LEAGUE_SHIFT - CALLS_SHIFT)) - 1;
    private static final long NOBODY = 2L << LEAGUE_SHIFT;

    private static final long EXPIRED = Long.MIN_VALUE;
    private static final long FOREVER = Long.MAX_VALUE;

    private final long[] lastUseTime;
    private final int leaves;

    /** Node {@code n} has the children {@code 2n} and {@code 2n + 1}; frame {@code f} is node {@code leaves + f}. */
    private final long[] nodes;

    /** Creates an empty tournament. The caller's times of last use break ties, and stand still for a member. */
    RatioTournament(long[] lastUseTime) {
        this.lastUseTime = lastUseTime;
        leaves = lastUseTime.length;
        nodes = new long[2 * WORDS * leaves];
        for (int at = 0; at < nodes.length; at += WORDS) {
            nodes[at + EXPIRY_TIME] = FOREVER;
            nodes[at + WINNER] = NOBODY;
        }
    }

    /** Adds the frame, or changes its facts. */
    void put(int frame, boolean dirty, int calls, long entryTime) {
        nodes[WORDS * (leaves + frame) + ENTRY_TIME] = entryTime;
        setLeaf(frame, (dirty ? 1L << LEAGUE_SHIFT : 0) | ((long) calls << CALLS_SHIFT) | frame);
    }

    void remove(int frame) {
        setLeaf(frame, NOBODY);
    }

    /** The winner at this time, which never goes back. Of equal ratios the least recently used wins. */
    int lowest(long now) {
        if (expiryTime(1) <= now) {
            replay(1, now);
        }
        return (int) nodes[WORDS + WINNER];
    }

    private void setLeaf(int frame, long winner) {
        nodes[WORDS * (leaves + frame) + WINNER] = winner;
        for (int node = (leaves + frame) >>> 1; node > 0 && expiryTime(node) != EXPIRED; node >>>= 1) {
            nodes[WORDS * node + EXPIRY_TIME] = EXPIRED;
        }
    }

    private long expiryTime(int node) {
        return nodes[WORDS * node + EXPIRY_TIME];
    }

    private void replay(int node, long now) {
        for (int child = 2 * node; child <= 2 * node + 1; child++) {
            if (expiryTime(child) <= now) {
                replay(child, now);
            }
        }
        long below = Math.min(expiryTime(2 * node), expiryTime(2 * node + 1));
        nodes[WORDS * node + EXPIRY_TIME] = Math.min(below, match(node, now));
    }

    /** Sets the node's winner and returns a time before which the loser cannot overtake it. */
    private long match(int node, long now) {
        int leftAt = 2 * WORDS * node;
        long left = nodes[leftAt + WINNER];
        long right = nodes[leftAt + WORDS + WINNER];
        if (left >>> LEAGUE_SHIFT != right >>> LEAGUE_SHIFT || left == NOBODY) {
            promote(node, left < right);
            return FOREVER;
        }
        long leftCalls = (left >>> CALLS_SHIFT) & CALLS_MASK;
        long rightCalls = (right >>> CALLS_SHIFT) & CALLS_MASK;
        // The ratios cross-multiplied, which is exact and moves by a constant for each unit of time.
        long leftLead = rightCalls * (now - nodes[leftAt + ENTRY_TIME])
                - leftCalls * (now - nodes[leftAt + WORDS + ENTRY_TIME]);
        boolean leftWins = leftLead > 0 || (leftLead == 0 && lastUseTime[(int) left] < lastUseTime[(int) right]);
        promote(node, leftWins);
        long leadLostPerUnit = leftWins ? leftCalls - rightCalls : rightCalls - leftCalls;
        return leadLostPerUnit <= 0 ? FOREVER : now + Math.max(1, Math.abs(leftLead) / leadLostPerUnit);
    }

    private void promote(int node, boolean leftWins) {
        int childAt = WORDS * (2 * node + (leftWins ? 0 : 1));
        nodes[WORDS * node + ENTRY_TIME] = nodes[childAt + ENTRY_TIME];
        nodes[WORDS * node + WINNER] = nodes[childAt + WINNER];
    }
}

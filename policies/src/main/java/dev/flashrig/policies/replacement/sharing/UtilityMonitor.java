package dev.flashrig.policies.replacement.sharing;

import java.util.Arrays;

/** Counts the hits that one application would have at each depth of an LRU stack of its own. */
final class UtilityMonitor {
    private final long[] keys;
    private final int[] hits;

    UtilityMonitor(int ways) {
        keys = new long[ways];
        hits = new int[ways];
        Arrays.fill(keys, -1);
    }

    void observe(long key) {
        int depth = 0;
        while (depth < keys.length - 1 && keys[depth] != key) {
            depth++;
        }
        hits[depth] += keys[depth] == key ? 1 : 0;
        System.arraycopy(keys, 0, keys, 1, depth);
        keys[0] = key;
    }

    /** The hits for each way that so many more ways would bring. */
    double gain(int heldWays, int moreWays) {
        long sum = 0;
        for (int depth = heldWays; depth < heldWays + moreWays; depth++) {
            sum += hits[depth];
        }
        return (double) sum / moreWays;
    }

    /** Halves the counts, so that the past fades. */
    void age() {
        for (int depth = 0; depth < hits.length; depth++) {
            hits[depth] /= 2;
        }
    }
}

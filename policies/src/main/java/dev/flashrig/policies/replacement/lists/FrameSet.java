package dev.flashrig.policies.replacement.lists;

import java.util.ArrayList;
import java.util.List;

/** A set of frames that finds its lowest member without a scan: each level has a bit for each word of the one below. */
public final class FrameSet {
    private final long[][] levels;

    /** Creates an empty set. */
    public FrameSet(int frames) {
        List<long[]> built = new ArrayList<>();
        int bits = frames;
        do {
            bits = (bits + Long.SIZE - 1) / Long.SIZE;
            built.add(new long[bits]);
        } while (bits > 1);
        levels = built.toArray(long[][]::new);
    }

    /** Whether the set has no member. */
    public boolean isEmpty() {
        return levels[levels.length - 1][0] == 0;
    }

    /** Adds the frame. */
    public void add(int frame) {
        int bit = frame;
        for (long[] level : levels) {
            level[bit >>> 6] |= 1L << bit;
            bit >>>= 6;
        }
    }

    /** Takes the frame out. */
    public void remove(int frame) {
        int bit = frame;
        for (long[] level : levels) {
            level[bit >>> 6] &= ~(1L << bit);
            bit >>>= 6;
            if (level[bit] != 0) {
                return;
            }
        }
    }

    /** The lowest member of a set that is not empty. */
    public int lowest() {
        int word = 0;
        for (int level = levels.length - 1; level >= 0; level--) {
            word = word * Long.SIZE + Long.numberOfTrailingZeros(levels[level][word]);
        }
        return word;
    }
}

package dev.flashrig.policies.blocks;

import dev.flashrig.firmware.api.policy.Blocks;
import java.util.Arrays;

/** Blocks sorted by a small whole number, in constant time. Those with the same number keep the order they came in. */
public final class Buckets {
    private static final int NONE = Blocks.NONE;

    private final int[] keys;
    private final int[] next;
    private final int[] previous;
    private int[] firsts = {};
    private int[] lasts = {};
    private int lowest = Integer.MAX_VALUE;
    private int size;

    public Buckets(int blocks) {
        keys = new int[blocks];
        next = new int[blocks];
        previous = new int[blocks];
        Arrays.fill(keys, NONE);
    }

    /** Puts the block last among those with this key, wherever it was before. */
    public void put(int block, int key) {
        remove(block);
        if (key >= firsts.length) {
            grow(2 * key + 1);
        }
        keys[block] = key;
        next[block] = NONE;
        previous[block] = lasts[key];
        if (lasts[key] == NONE) {
            firsts[key] = block;
        } else {
            next[lasts[key]] = block;
        }
        lasts[key] = block;
        lowest = Math.min(lowest, key);
        size++;
    }

    public void remove(int block) {
        int key = keys[block];
        if (key == NONE) {
            return;
        }
        if (previous[block] == NONE) {
            firsts[key] = next[block];
        } else {
            next[previous[block]] = next[block];
        }
        if (next[block] == NONE) {
            lasts[key] = previous[block];
        } else {
            previous[next[block]] = previous[block];
        }
        keys[block] = NONE;
        size--;
    }

    /** The first block with the lowest key, or {@link Blocks#NONE}. */
    public int first() {
        if (size == 0) {
            return NONE;
        }
        while (firsts[lowest] == NONE) {
            lowest++;
        }
        return firsts[lowest];
    }

    /** The block after this one, or {@link Blocks#NONE}. */
    public int after(int block) {
        int following = next[block];
        for (int key = keys[block] + 1; following == NONE && key < firsts.length; key++) {
            following = firsts[key];
        }
        return following;
    }

    private void grow(int length) {
        int before = firsts.length;
        firsts = Arrays.copyOf(firsts, length);
        lasts = Arrays.copyOf(lasts, length);
        Arrays.fill(firsts, before, length, NONE);
        Arrays.fill(lasts, before, length, NONE);
    }
}

package dev.flashrig.policies.replacement.sharing;

import dev.flashrig.firmware.api.InputException;

/**
 * Frames in order of priority, with position 0 at the top. It is a B-tree whose entries count the frames under them, so
 * that inserting in the middle of a large cache takes logarithmic time. Thin nodes are not merged: when the nodes run
 * out, the tree is built anew, which takes as long as the insertions that used them up.
 */
final class PriorityStack {
    private static final int WIDTH = 32;
    private static final int HALF = WIDTH / 2;
    /** More than one insertion can take, by splitting a node on every level. */
    private static final int SPARE_NODES = 16;

    private static final int MAX_FRAMES = 1 << 28;

    // Each node has WIDTH entries in these two. A leaf's are frames, and their weights are not kept.
    private final int[] entries;
    private final int[] weights;
    private final int[] lengths;
    private final int[] parents;
    private final int[] leaves;
    private final int[] free;
    private final int[] inOrder;
    private int freeCount;
    private int root;
    private int height;

    PriorityStack(int frames) {
        if (frames > MAX_FRAMES) {
            throw new InputException("this policy takes at most 2^28 frames, not " + frames);
        }
        int nodes = frames / HALF * 2 + 2 * SPARE_NODES;
        entries = new int[nodes * WIDTH];
        weights = new int[nodes * WIDTH];
        lengths = new int[nodes];
        parents = new int[nodes];
        free = new int[nodes];
        leaves = new int[frames];
        inOrder = new int[frames];
        clear();
    }

    /** The frame of lowest priority. There must be one. */
    int bottom() {
        int entry = root;
        for (int level = height; level >= 0; level--) {
            entry = entries[entry * WIDTH + lengths[entry] - 1];
        }
        return entry;
    }

    /** Adds a frame at the position, or at the bottom if the stack is not that deep. */
    void insert(int frame, int position) {
        if (freeCount < SPARE_NODES) {
            rebuild();
        }
        int node = root;
        int remaining = position;
        for (int level = height; level > 0; level--) {
            int at = node * WIDTH;
            for (int last = at + lengths[node] - 1; at < last && remaining > weights[at]; at++) {
                remaining -= weights[at];
            }
            weights[at]++;
            node = entries[at];
        }
        put(node, 0, node * WIDTH + Math.min(remaining, lengths[node]), frame, 1);
    }

    /** Takes the frame out, and returns the position that it had. */
    int remove(int frame) {
        int node = leaves[frame];
        int at = find(node, frame);
        int position = at - node * WIDTH;
        drop(node, 0, at);
        for (int level = 1; level <= height; level++) {
            int child = node;
            node = parents[child];
            for (at = node * WIDTH; entries[at] != child; at++) {
                position += weights[at];
            }
            if (--weights[at] == 0) {
                free[freeCount++] = child;
                drop(node, level, at);
            }
        }
        height = lengths[root] == 0 ? 0 : height;
        return position;
    }

    void move(int frame, int position) {
        remove(frame);
        insert(frame, position);
    }

    private int find(int node, int entry) {
        int at = node * WIDTH;
        while (entries[at] != entry) {
            at++;
        }
        return at;
    }

    private void put(int node, int level, int at, int entry, int weight) {
        copy(level, at, at + 1, node * WIDTH + lengths[node] - at);
        entries[at] = entry;
        if (level > 0) {
            weights[at] = weight;
        }
        owners(level)[entry] = node;
        if (++lengths[node] == WIDTH) {
            split(node, level);
        }
    }

    private void drop(int node, int level, int at) {
        copy(level, at + 1, at, node * WIDTH + --lengths[node] - at);
    }

    private void split(int node, int level) {
        int lower = free[--freeCount];
        copy(level, node * WIDTH + HALF, lower * WIDTH, HALF);
        lengths[node] = HALF;
        lengths[lower] = HALF;
        for (int at = lower * WIDTH; at < lower * WIDTH + HALF; at++) {
            owners(level)[entries[at]] = lower;
        }
        if (node == root) {
            root = free[--freeCount];
            lengths[root] = 0;
            height++;
            put(root, height, root * WIDTH, node, 0);
        }
        int at = find(parents[node], node);
        weights[at] = weigh(node, level);
        put(parents[node], level + 1, at + 1, lower, weigh(lower, level));
    }

    private int weigh(int node, int level) {
        int weight = 0;
        for (int at = node * WIDTH; at < node * WIDTH + lengths[node]; at++) {
            weight += level == 0 ? 1 : weights[at];
        }
        return weight;
    }

    private void copy(int level, int from, int to, int count) {
        System.arraycopy(entries, from, entries, to, count);
        if (level > 0) {
            System.arraycopy(weights, from, weights, to, count);
        }
    }

    private int[] owners(int level) {
        return level == 0 ? leaves : parents;
    }

    private void rebuild() {
        int count = list(root, height, 0);
        clear();
        for (int position = 0; position < count; position++) {
            insert(inOrder[position], position);
        }
    }

    /** Lists the node's frames from this position on, and returns the position after them. */
    private int list(int node, int level, int from) {
        int next = from;
        for (int at = node * WIDTH; at < node * WIDTH + lengths[node]; at++) {
            if (level == 0) {
                inOrder[next++] = entries[at];
            } else {
                next = list(entries[at], level - 1, next);
            }
        }
        return next;
    }

    private void clear() {
        for (freeCount = 0; freeCount < free.length; freeCount++) {
            free[freeCount] = freeCount;
        }
        root = free[--freeCount];
        lengths[root] = 0;
        height = 0;
    }
}

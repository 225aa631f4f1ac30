package dev.flashrig.policies.replacement.sharing;

import dev.flashrig.firmware.api.InputException;
import it.unimi.dsi.fastutil.HashCommon;

/**
 * Frames in order of priority, with position 0 at the top. It is a treap ordered by position, so that inserting in the
 * middle of a large cache takes logarithmic time.
 */
final class PriorityStack {
    // A node's four fields lie side by side, in one cache line. A node is known by their offset; 0 stands for no node.
    private static final int ABOVE = 0;
    private static final int BELOW = 1;
    private static final int PARENT = 2;
    private static final int SIZE = 3;
    private static final int FIELDS = 4;

    private final int[] nodes;
    private int root;

    PriorityStack(int frames) {
        if (frames >= Integer.MAX_VALUE / FIELDS - FIELDS) {
            throw new InputException("this policy takes fewer than 2^29 frames, not " + frames);
        }
        nodes = new int[(frames + 1) * FIELDS];
    }

    /** The frame of lowest priority. There must be one. */
    int bottom() {
        int node = root;
        while (nodes[node + BELOW] != 0) {
            node = nodes[node + BELOW];
        }
        return node / FIELDS - 1;
    }

    int positionOf(int frame) {
        int position = sizeAbove(nodeOf(frame));
        for (int node = nodeOf(frame); node != root; node = nodes[node + PARENT]) {
            int parent = nodes[node + PARENT];
            position += nodes[parent + BELOW] == node ? nodes[parent + SIZE] - nodes[node + SIZE] : 0;
        }
        return position;
    }

    /** Adds a frame at the position, or at the bottom if the stack is not that deep. */
    void insert(int frame, int position) {
        int node = link(nodeOf(frame), 0, 0);
        int parent = 0;
        int side = ABOVE;
        int remaining = position;
        for (int tree = root; tree != 0; tree = nodes[tree + side]) {
            nodes[tree + SIZE]++;
            int own = sizeAbove(tree);
            side = remaining <= own ? ABOVE : BELOW;
            remaining -= side == ABOVE ? 0 : own + 1;
            parent = tree;
        }
        attach(node, parent, side);
        while (node != root && outranks(node, nodes[node + PARENT])) {
            rotateUp(node);
        }
    }

    void remove(int frame) {
        int node = nodeOf(frame);
        int parent = nodes[node + PARENT];
        attach(join(nodes[node + ABOVE], nodes[node + BELOW]), parent, sideOf(node));
        for (; parent != 0; parent = nodes[parent + PARENT]) {
            nodes[parent + SIZE]--;
        }
    }

    void move(int frame, int position) {
        remove(frame);
        insert(frame, position);
    }

    private void rotateUp(int node) {
        int parent = nodes[node + PARENT];
        int grandparent = nodes[parent + PARENT];
        int side = sideOf(parent);
        if (sideOf(node) == ABOVE) {
            link(node, nodes[node + ABOVE], link(parent, nodes[node + BELOW], nodes[parent + BELOW]));
        } else {
            link(node, link(parent, nodes[parent + ABOVE], nodes[node + ABOVE]), nodes[node + BELOW]);
        }
        attach(node, grandparent, side);
    }

    private int join(int upper, int lower) {
        if (upper == 0 || lower == 0) {
            return upper + lower;
        }
        return outranks(upper, lower)
                ? link(upper, nodes[upper + ABOVE], join(nodes[upper + BELOW], lower))
                : link(lower, join(upper, nodes[lower + ABOVE]), nodes[lower + BELOW]);
    }

    private void attach(int node, int parent, int side) {
        nodes[node + PARENT] = parent;
        if (parent == 0) {
            root = node;
        } else {
            nodes[parent + side] = node;
        }
    }

    private int link(int node, int upper, int lower) {
        nodes[node + ABOVE] = upper;
        nodes[node + BELOW] = lower;
        nodes[upper + PARENT] = node;
        nodes[lower + PARENT] = node;
        nodes[node + SIZE] = 1 + nodes[upper + SIZE] + nodes[lower + SIZE];
        return node;
    }

    private int sideOf(int node) {
        return nodes[nodes[node + PARENT] + BELOW] == node ? BELOW : ABOVE;
    }

    private int sizeAbove(int node) {
        return nodes[nodes[node + ABOVE] + SIZE];
    }

    private static int nodeOf(int frame) {
        return (frame + 1) * FIELDS;
    }

    private static boolean outranks(int node, int other) {
        return HashCommon.murmurHash3(node) > HashCommon.murmurHash3(other);
    }
}

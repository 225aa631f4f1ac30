package dev.flashrig.policies.replacement.sharing;

import it.unimi.dsi.fastutil.HashCommon;

/**
 * Frames in order of priority, with position 0 at the top. It is a treap ordered by position, so that inserting in the
 * middle of a large cache takes logarithmic time.
 */
final class PriorityStack {
    // Frame f is node f + 1, and node 0 stands for no node.
    private final int[] above;
    private final int[] below;
    private final int[] parents;
    private final int[] sizes;
    private int root;

    PriorityStack(int frames) {
        above = new int[frames + 1];
        below = new int[frames + 1];
        parents = new int[frames + 1];
        sizes = new int[frames + 1];
    }

    /** The frame of lowest priority. There must be one. */
    int bottom() {
        int node = root;
        while (below[node] != 0) {
            node = below[node];
        }
        return node - 1;
    }

    int positionOf(int frame) {
        int position = sizes[above[frame + 1]];
        for (int node = frame + 1; node != root; node = parents[node]) {
            position += below[parents[node]] == node ? sizes[parents[node]] - sizes[node] : 0;
        }
        return position;
    }

    /** Adds a frame at the position, or at the bottom if the stack is not that deep. */
    void insert(int frame, int position) {
        root = insert(root, link(frame + 1, 0, 0), Math.min(position, sizes[root]));
    }

    void remove(int frame) {
        root = remove(root, positionOf(frame));
    }

    void move(int frame, int position) {
        remove(frame);
        insert(frame, position);
    }

    private int insert(int tree, int node, int position) {
        if (tree == 0) {
            return node;
        }
        if (position <= sizes[above[tree]]) {
            int top = insert(above[tree], node, position);
            return outranks(top, tree)
                    ? link(top, above[top], link(tree, below[top], below[tree]))
                    : link(tree, top, below[tree]);
        }
        int rest = insert(below[tree], node, position - sizes[above[tree]] - 1);
        return outranks(rest, tree)
                ? link(rest, link(tree, above[tree], above[rest]), below[rest])
                : link(tree, above[tree], rest);
    }

    private int remove(int tree, int position) {
        int own = sizes[above[tree]];
        if (position == own) {
            return join(above[tree], below[tree]);
        }
        return position < own
                ? link(tree, remove(above[tree], position), below[tree])
                : link(tree, above[tree], remove(below[tree], position - own - 1));
    }

    private int join(int upper, int lower) {
        if (upper == 0 || lower == 0) {
            return upper + lower;
        }
        return outranks(upper, lower)
                ? link(upper, above[upper], join(below[upper], lower))
                : link(lower, join(upper, above[lower]), below[lower]);
    }

    private int link(int node, int upper, int lower) {
        above[node] = upper;
        below[node] = lower;
        parents[upper] = node;
        parents[lower] = node;
        sizes[node] = 1 + sizes[upper] + sizes[lower];
        return node;
    }

    private static boolean outranks(int node, int other) {
        return HashCommon.murmurHash3(node) > HashCommon.murmurHash3(other);
    }
}

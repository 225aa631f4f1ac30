package dev.flashrig.firmware.wbuf.codec;

/** How far back in the window the last few copies reached, latest first. A copy that resumes one of them is cheap. */
final class RecentDistances {
    static final int COUNT = 3;

    private final int[] distances = new int[COUNT];

    /** Starts with the likeliest: the same place in slot 0, and runs of one byte and of one word. */
    void reset(Window window) {
        distances[0] = window.offset(Window.TARGET);
        distances[1] = 1;
        distances[2] = Integer.BYTES;
    }

    int get(int rank) {
        return distances[rank];
    }

    /** The rank of the distance, or {@link #COUNT}. */
    int rankOf(int distance) {
        int rank = 0;
        while (rank < COUNT && distances[rank] != distance) {
            rank++;
        }
        return rank;
    }

    void use(int distance) {
        System.arraycopy(distances, 0, distances, 1, Math.min(rankOf(distance), COUNT - 1));
        distances[0] = distance;
    }
}

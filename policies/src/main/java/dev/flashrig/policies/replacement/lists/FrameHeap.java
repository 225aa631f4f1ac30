package dev.flashrig.policies.replacement.lists;

import java.util.Arrays;

/** A heap of frames with the lowest priority on top. A change takes logarithmic time. */
public final class FrameHeap {
    /** Four children share a cache line and halve the depth. */
    private static final int FAN_OUT = 4;

    private final int[] frames;
    private final long[] priorities;
    private final int[] positionOf;
    private int size;

    /** Creates an empty heap. */
    public FrameHeap(int capacity) {
        frames = new int[capacity];
        priorities = new long[capacity];
        positionOf = new int[capacity];
        Arrays.fill(positionOf, FrameLists.NONE);
    }

    /** The number of frames in the heap. */
    public int size() {
        return size;
    }

    /** Whether the frame is in the heap. */
    public boolean contains(int frame) {
        return positionOf[frame] != FrameLists.NONE;
    }

    /** The frame of lowest priority, or {@link FrameLists#NONE}. */
    public int top() {
        return size == 0 ? FrameLists.NONE : frames[0];
    }

    /** Adds the frame, or changes its priority. */
    public void put(int frame, long priority) {
        settle(contains(frame) ? positionOf[frame] : size++, frame, priority);
    }

    /** Takes out a frame that is in the heap. */
    public void remove(int frame) {
        int hole = positionOf[frame];
        positionOf[frame] = FrameLists.NONE;
        if (hole != --size) {
            settle(hole, frames[size], priorities[size]);
        }
    }

    private void settle(int start, int frame, long priority) {
        int hole = start;
        while (hole > 0 && priority < priorities[(hole - 1) / FAN_OUT]) {
            hole = fill(hole, (hole - 1) / FAN_OUT);
        }
        for (int child = lowestChild(hole); child < size && priorities[child] < priority; child = lowestChild(hole)) {
            hole = fill(hole, child);
        }
        place(hole, frame, priority);
    }

    /** The position of the lowest child; past the end if there is none. */
    private int lowestChild(int position) {
        int first = (int) Math.min((long) FAN_OUT * position + 1, size);
        int end = Math.min(first + FAN_OUT, size);
        int lowest = first;
        for (int child = first + 1; child < end; child++) {
            if (priorities[child] < priorities[lowest]) {
                lowest = child;
            }
        }
        return lowest;
    }

    private int fill(int hole, int from) {
        place(hole, frames[from], priorities[from]);
        return from;
    }

    private void place(int position, int frame, long priority) {
        frames[position] = frame;
        priorities[position] = priority;
        positionOf[frame] = position;
    }
}

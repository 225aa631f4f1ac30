package dev.flashrig.policies.replacement.lists;

import java.util.Arrays;

/**
 * A few doubly linked lists over the numbers from 0, each running from oldest to newest. A frame is in at most one of
 * them. Every operation takes constant time.
 */
public final class FrameLists {
    /** No frame, or no list. */
    public static final int NONE = -1;

    private final int frames;

    /** Each node's older and newer neighbour, side by side so that both come in one cache line. */
    private final int[] links;

    private final short[] listOf;
    private final int[] sizes;

    /** Creates this many empty lists, at most 32,767. */
    public FrameLists(int frames, int lists) {
        if (lists > Short.MAX_VALUE) {
            throw new IllegalArgumentException("at most " + Short.MAX_VALUE + " lists, not " + lists);
        }
        this.frames = frames;
        links = new int[2 * (frames + lists)];
        listOf = new short[frames];
        sizes = new int[lists];
        Arrays.fill(listOf, (short) NONE);
        // Each list is a ring through a node of its own, so that no operation has a special case at the ends.
        for (int head = frames; head < frames + lists; head++) {
            join(head, head);
        }
    }

    /** The number of frames in the list. */
    public int size(int list) {
        return sizes[list];
    }

    /** The list that holds the frame, or {@link #NONE}. */
    public int listOf(int frame) {
        return listOf[frame];
    }

    /** The list's oldest frame, or {@link #NONE}. */
    public int oldest(int list) {
        return newer(frames + list);
    }

    /** The list's newest frame, or {@link #NONE}. */
    public int newest(int list) {
        return older(frames + list);
    }

    /** The frame's neighbour towards the oldest end, or {@link #NONE}. */
    public int older(int frame) {
        int node = links[2 * frame];
        return node < frames ? node : NONE;
    }

    /** The frame's neighbour towards the newest end, or {@link #NONE}. */
    public int newer(int frame) {
        int node = links[2 * frame + 1];
        return node < frames ? node : NONE;
    }

    /** Adds a frame that is in no list. */
    public void addNewest(int list, int frame) {
        addAfter(list, links[2 * (frames + list)], frame);
    }

    /** Adds a frame that is in no list. */
    public void addOldest(int list, int frame) {
        addAfter(list, frames + list, frame);
    }

    /** Adds a frame that is in no list, just newer than one that is. */
    public void addNewerThan(int member, int frame) {
        addAfter(listOf[member], member, frame);
    }

    /** Takes the frame out of its list. */
    public void remove(int frame) {
        join(links[2 * frame], links[2 * frame + 1]);
        sizes[listOf[frame]]--;
        listOf[frame] = NONE;
    }

    /** Takes the frame out of its list and makes it the newest of this one, which may be the same. */
    public void moveToNewest(int list, int frame) {
        remove(frame);
        addNewest(list, frame);
    }

    private void addAfter(int list, int node, int frame) {
        join(frame, links[2 * node + 1]);
        join(node, frame);
        listOf[frame] = (short) list;
        sizes[list]++;
    }

    private void join(int older, int newer) {
        links[2 * older + 1] = newer;
        links[2 * newer] = older;
    }
}

package dev.flashrig.policies.replacement.lists;

/** One doubly linked list over the numbers from 0, from oldest to newest. Every operation takes constant time. */
public final class FrameList {
    /** No frame. */
    public static final int NONE = FrameLists.NONE;

    private final FrameLists lists;

    /** Creates an empty list. */
    public FrameList(int frames) {
        lists = new FrameLists(frames, 1);
    }

    /** The number of frames in the list. */
    public int size() {
        return lists.size(0);
    }

    /** Whether the frame is in the list. */
    public boolean contains(int frame) {
        return lists.listOf(frame) == 0;
    }

    /** The oldest frame, or {@link #NONE}. */
    public int oldest() {
        return lists.oldest(0);
    }

    /** The newest frame, or {@link #NONE}. */
    public int newest() {
        return lists.newest(0);
    }

    /** The frame's neighbour towards the oldest end, or {@link #NONE}. */
    public int older(int frame) {
        return lists.older(frame);
    }

    /** The frame's neighbour towards the newest end, or {@link #NONE}. */
    public int newer(int frame) {
        return lists.newer(frame);
    }

    /** Adds a frame that is not in the list. */
    public void addNewest(int frame) {
        lists.addNewest(0, frame);
    }

    /** Adds a frame that is not in the list. */
    public void addOldest(int frame) {
        lists.addOldest(0, frame);
    }

    /** Adds a frame that is not in the list, just newer than one that is. */
    public void addNewerThan(int member, int frame) {
        lists.addNewerThan(member, frame);
    }

    /** Takes out a frame that is in the list. */
    public void remove(int frame) {
        lists.remove(frame);
    }

    /** Makes a frame that is in the list its newest. */
    public void moveToNewest(int frame) {
        lists.moveToNewest(0, frame);
    }
}

package dev.flashrig.policies.replacement.lists;

/** A list of frames from oldest to newest that finds its oldest clean frame without walking past the dirty ones. */
public final class CleanFirstList {
    private static final int CLEAN = 0;
    private static final int DIRTY = 1;

    private final FrameLists lists;

    /** The frames that were cleaned while in the list: their place among the clean ones would take a walk to find. */
    private final FrameHeap cleanedHere;

    private final long[] arrival;
    private long arrivals;

    /** Creates an empty list. */
    public CleanFirstList(int frames) {
        lists = new FrameLists(frames, 2);
        cleanedHere = new FrameHeap(frames);
        arrival = new long[frames];
    }

    /** The number of frames in the list. */
    public int size() {
        return lists.size(CLEAN) + lists.size(DIRTY) + cleanedHere.size();
    }

    /** Whether the frame is in the list. */
    public boolean contains(int frame) {
        return lists.listOf(frame) != FrameLists.NONE || (cleanedHere.size() > 0 && cleanedHere.contains(frame));
    }

    /** Adds a frame that is not in the list. */
    public void addNewest(int frame, boolean dirty) {
        arrival[frame] = arrivals++;
        lists.addNewest(dirty ? DIRTY : CLEAN, frame);
    }

    /** Takes out a frame that is in the list. */
    public void remove(int frame) {
        if (lists.listOf(frame) == FrameLists.NONE) {
            cleanedHere.remove(frame);
        } else {
            lists.remove(frame);
        }
    }

    /** Notes that the frame is clean now, if it is in the list. It keeps its place. */
    public void cleaned(int frame) {
        if (lists.listOf(frame) == DIRTY) {
            lists.remove(frame);
            cleanedHere.put(frame, arrival[frame]);
        }
    }

    /** The oldest clean frame, else the oldest dirty one, else {@link FrameLists#NONE}. */
    public int oldestCleanFirst() {
        int clean = lists.oldest(CLEAN);
        int cleaned = cleanedHere.top();
        if (cleaned != FrameLists.NONE && (clean == FrameLists.NONE || arrival[cleaned] < arrival[clean])) {
            return cleaned;
        }
        return clean == FrameLists.NONE ? lists.oldest(DIRTY) : clean;
    }
}

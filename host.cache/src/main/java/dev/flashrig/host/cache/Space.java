package dev.flashrig.host.cache;

import dev.flashrig.firmware.api.policy.Replacement;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** The volatile or the non-volatile frames, with their policy. It takes and gives the whole cache's frame numbers. */
final class Space {
    private final Replacement slot;
    private final int firstFrame;
    private final IntArrayList free;

    Space(Replacement slot, int firstFrame) {
        this.slot = slot;
        this.firstFrame = firstFrame;
        free = new IntArrayList(slot.capacity());
    }

    /** Collects the frames that recovery has left empty. They are used from the lowest, so ranks fill one by one. */
    void open() {
        for (int local = slot.capacity() - 1; local >= 0; local--) {
            if (!slot.isOccupied(local)) {
                free.add(local);
            }
        }
    }

    boolean has(int frame) {
        return frame >= firstFrame && frame - firstFrame < slot.capacity();
    }

    boolean isFull() {
        return free.isEmpty();
    }

    /** Reports a reference to a page that is in this frame, which may be the other space's, or in none. */
    void refer(long page, int frame, boolean write, int application) {
        if (has(frame)) {
            slot.hit(frame - firstFrame, write, application);
        } else {
            slot.miss(page, write, application);
        }
    }

    /** Gives a frame to the page last referred to. */
    int admit() {
        int local = isFull() ? slot.evict() : free.popInt();
        slot.insert(local);
        return firstFrame + local;
    }

    void restoreDirty(int frame, long page, int application) {
        int local = frame - firstFrame;
        if (slot.isOccupied(local)) {
            slot.remove(local);
        }
        slot.restore(local, page, true, application);
    }

    void release(int frame) {
        slot.remove(frame - firstFrame);
        free.add(frame - firstFrame);
    }

    boolean isDirty(int frame) {
        return slot.isDirty(frame - firstFrame);
    }

    void clean(int frame) {
        if (isDirty(frame)) {
            slot.clean(frame - firstFrame);
        }
    }
}

package dev.flashrig.firmware.api.policy;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A replacement slot as its owner sees it. It keeps the {@link Frames} and calls whichever policy is in the slot.
 *
 * <p>The owner keeps the data and the index from keys to frames. It reports each reference once, as {@link #hit} or
 * {@link #miss}; {@link #evict} and {@link #insert} are about the last reference reported.
 */
@ProviderType
public interface Replacement extends Frames {
    /** Reports a reference to the key in the frame. A write makes the frame dirty. */
    void hit(int frame, boolean write, int application);

    /** Reports a reference to a key that is in no frame. */
    void miss(long key, boolean write, int application);

    /**
     * Empties the frame that the policy names, and returns it; at least one must be occupied. Its key and dirtiness can be
     * read until it is filled again. Where the space allows, the answer may be {@link ReplacementPolicy#BYPASS}.
     */
    int evict();

    /** Puts the last reference's key into an empty frame, dirty if the reference wrote. */
    void insert(int frame);

    /** Puts a key into an empty frame without a reference, as when the owner recovers its content. */
    void restore(int frame, long key, boolean dirty, int application);

    /** Empties a frame of the owner's choosing. */
    void remove(int frame);

    /** Reports that the frame was written back and stays. */
    void clean(int frame);
}

package dev.flashrig.policies.replacement.lists;

import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/**
 * A few lists of keys that are in no frame, such as the ghosts of evicted pages. Each runs from oldest to newest, and a
 * key is in at most one of them.
 */
public final class KeyLists {
    /** The tag of a key that is in no list. */
    public static final int NONE = FrameLists.NONE;

    private final FrameLists entries;
    private final int spare;
    private final long[] keys;
    private final byte[] tags;
    private final Long2IntOpenHashMap entryOf;

    /** Creates empty lists that together have room for this many keys. */
    public KeyLists(int capacity, int lists) {
        entries = new FrameLists(capacity, lists + 1);
        spare = lists;
        keys = new long[capacity];
        tags = new byte[capacity];
        entryOf = new Long2IntOpenHashMap(capacity, Hash.FAST_LOAD_FACTOR);
        entryOf.defaultReturnValue(NONE);
        for (int entry = 0; entry < capacity; entry++) {
            entries.addNewest(spare, entry);
        }
    }

    /** The number of keys in the list. */
    public int size(int list) {
        return entries.size(list);
    }

    /** Whether the key is in any of the lists. */
    public boolean contains(long key) {
        return entryOf.containsKey(key);
    }

    /** Makes the key the newest of the list, with the list's number as its tag. */
    public void put(int list, long key) {
        put(list, key, list);
    }

    /**
     * Makes the key the newest of the list. If there is no room for it, the list's oldest key is dropped.
     *
     * @param tag what {@link #remove} will return, from 0 to 127
     */
    public void put(int list, long key, int tag) {
        int entry = entryOf.get(key);
        if (entry == NONE) {
            if (entries.size(spare) == 0) {
                dropOldest(list);
            }
            entry = entries.newest(spare);
            keys[entry] = key;
            entryOf.put(key, entry);
        }
        tags[entry] = (byte) tag;
        entries.moveToNewest(list, entry);
    }

    /** Takes the key out, and returns its tag or {@link #NONE}. */
    public int remove(long key) {
        int entry = entryOf.remove(key);
        if (entry == NONE) {
            return NONE;
        }
        entries.moveToNewest(spare, entry);
        return tags[entry];
    }

    /** Drops the oldest key of a list that is not empty. */
    public void dropOldest(int list) {
        remove(keys[entries.oldest(list)]);
    }
}

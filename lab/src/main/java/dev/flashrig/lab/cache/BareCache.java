package dev.flashrig.lab.cache;

import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.stream.IntStream;

/** A write-back cache of keys alone, which counts what its policy costs. */
final class BareCache {
    private static final int NO_FRAME = -1;

    private final Replacement slot;
    private final Long2IntOpenHashMap frameOfKey;
    private long requests;
    private long misses;
    private long writebacks;

    BareCache(Replacement slot) {
        this.slot = slot;
        // Most look-ups of a missing key then end at the first probe, and removals shift little.
        frameOfKey = new Long2IntOpenHashMap(slot.capacity(), Hash.VERY_FAST_LOAD_FACTOR);
        frameOfKey.defaultReturnValue(NO_FRAME);
    }

    void serve(Batch batch) {
        for (int i = 0; i < batch.size; i++) {
            int frame = frameOfKey.get(batch.keys[i]);
            if (frame == NO_FRAME) {
                miss(batch.keys[i], batch.writes[i], batch.applications[i]);
            } else {
                slot.hit(frame, batch.writes[i], batch.applications[i]);
            }
        }
        requests += batch.size;
    }

    long requests() {
        return requests;
    }

    long misses() {
        return misses;
    }

    /** Pages that are still dirty count too, so that a policy gains nothing by hoarding them. */
    long writebacks() {
        return writebacks
                + IntStream.range(0, frameOfKey.size()).filter(slot::isDirty).count();
    }

    private void miss(long key, boolean write, int application) {
        misses++;
        slot.miss(key, write, application);
        int frame = frameOfKey.size();
        if (frame == slot.capacity()) {
            frame = slot.evict();
            if (frame == ReplacementPolicy.BYPASS) {
                writebacks += write ? 1 : 0;
                return;
            }
            writebacks += slot.isDirty(frame) ? 1 : 0;
            frameOfKey.remove(slot.key(frame));
        }
        slot.insert(frame);
        frameOfKey.put(key, frame);
    }
}

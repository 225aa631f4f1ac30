package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.hardware.Region;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Page addresses in SRAM, each with a count of its hits, replaced in LRU order. A tag is the page (4 bytes), its hits
 * (4) and the time of its last use (8), which is 0 in an empty tag.
 */
final class AddressTags {
    static final int TAG_BYTES = 16;

    private static final int HITS = 4;
    private static final int STAMP = 8;
    private static final int ABSENT = -1;

    private final Region sram;
    private final int baseOffset;
    private final int capacity;
    private final Int2IntLinkedOpenHashMap offsets;
    private final IntArrayList freeOffsets;
    private long stamp;

    AddressTags(Region sram, int baseOffset, int capacity) {
        this.sram = sram;
        this.baseOffset = baseOffset;
        this.capacity = capacity;
        offsets = new Int2IntLinkedOpenHashMap(4 * capacity);
        offsets.defaultReturnValue(ABSENT);
        freeOffsets = new IntArrayList(capacity);
    }

    /** Rebuilds the index from the SRAM. */
    void recover() {
        IntStream.range(0, capacity)
                .mapToObj(tag -> baseOffset + tag * TAG_BYTES)
                .sorted(Comparator.comparingLong(offset -> sram.getLong(offset + STAMP)))
                .forEachOrdered(offset -> {
                    stamp = sram.getLong(offset + STAMP);
                    if (stamp == 0) {
                        freeOffsets.add((int) offset);
                    } else {
                        offsets.put(sram.getInt(offset), (int) offset);
                    }
                });
    }

    int capacity() {
        return capacity;
    }

    /** Refreshes the page's tag and returns its hits, this one included; 0 if it has no tag. */
    int hit(int page) {
        int offset = offsets.getAndMoveToLast(page);
        if (offset == ABSENT) {
            return 0;
        }
        int hits = Math.min(sram.getInt(offset + HITS), Short.MAX_VALUE) + 1;
        sram.putInt(offset + HITS, hits);
        sram.putLong(offset + STAMP, ++stamp);
        return hits;
    }

    /** Tags a page that has no tag, in place of the least recently used if need be. The capacity must not be 0. */
    void insert(int page) {
        int offset = freeOffsets.isEmpty() ? offsets.removeFirstInt() : freeOffsets.popInt();
        offsets.put(page, offset);
        sram.putInt(offset, page);
        sram.putInt(offset + HITS, 0);
        sram.putLong(offset + STAMP, ++stamp);
    }

    void remove(int page) {
        int offset = offsets.remove(page);
        if (offset != ABSENT) {
            sram.putLong(offset + STAMP, 0);
            freeOffsets.add(offset);
        }
    }
}

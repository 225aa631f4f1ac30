package dev.flashrig.firmware.wbuf.codec;

import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.layer.Payload;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Cuts a window's target into copies, greedily. What lies between them is literal. */
final class CopyFinder {
    /** File systems move whole blocks, so a copy that is displaced by a multiple of this is cheap to name. */
    static final int ALIGNMENT = Geometry.SECTOR_BYTES;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int LEAST_HASH_BITS = 13;
    private static final int STRIDE = 4;
    private static final int CHAIN_DEPTH = 12;
    private static final int LOOKAHEAD_BYTES = 8;

    // Roughly what naming a copy costs, in literals.
    private static final int RECENT_COST = 2;
    private static final int ALIGNED_COST = 4;
    private static final int FAR_COST = 6;

    private final int pageBytes;
    private final int hashBits;
    private final int[] heads;
    private final int[] chains;
    private final RecentDistances recent = new RecentDistances();
    private final int[] starts;
    private final int[] lengths;
    private final int[] distances;
    private int count;
    private byte[] bytes = Payload.NONE;
    private int slots;
    private int literalsFrom;
    private int bestGain;

    CopyFinder(int pageBytes) {
        this.pageBytes = pageBytes;
        chains = new int[(Window.BASES + 1) * pageBytes / STRIDE];
        hashBits = Math.max(LEAST_HASH_BITS, Integer.numberOfTrailingZeros(Integer.highestOneBit(chains.length)));
        heads = new int[1 << hashBits];
        starts = new int[pageBytes / RECENT_COST];
        lengths = new int[starts.length];
        distances = new int[starts.length];
    }

    int count() {
        return count;
    }

    /** Where in the window the copy goes. */
    int start(int copy) {
        return starts[copy];
    }

    int length(int copy) {
        return lengths[copy];
    }

    /** How far before its start the copy comes from. */
    int distance(int copy) {
        return distances[copy];
    }

    /** Finds copies from the given slots, and from earlier in the target. */
    void find(Window window, int baseSlots) {
        bytes = window.bytes();
        slots = baseSlots | 1 << Window.TARGET;
        Arrays.fill(heads, -1);
        for (int slot = Window.BASES - 1; slot > PageCodec.OWN; slot--) {
            if (Window.has(slots, slot)) {
                index(window.offset(slot), window.offset(slot + 1));
            }
        }
        recent.reset(window);
        count = 0;
        literalsFrom = window.offset(Window.TARGET);
        int indexed = literalsFrom;
        for (int at = literalsFrom; at < bytes.length; ) {
            indexed = index(indexed, at);
            if (findBest(at) && !resumesSoon(at)) {
                recent.use(distances[count]);
                at = starts[count] + lengths[count];
                literalsFrom = at;
                count++;
            } else {
                at++;
            }
        }
    }

    private int index(int from, int to) {
        int at = from;
        for (; at < to && at + Long.BYTES <= bytes.length; at += STRIDE) {
            long word = (long) WORDS.get(bytes, at);
            // The inside of a run would only lengthen a chain.
            if (at < STRIDE || word != (long) WORDS.get(bytes, at - STRIDE)) {
                int hash = hash(word);
                chains[at / STRIDE] = heads[hash];
                heads[hash] = at;
            }
        }
        return at;
    }

    private boolean findBest(int at) {
        bestGain = 0;
        for (int rank = 0; rank < RecentDistances.COUNT; rank++) {
            consider(at, recent.get(rank), RECENT_COST);
        }
        consider(at, 1, ALIGNED_COST);
        for (int slot = 0; slot < Window.BASES; slot++) {
            consider(at, (Window.TARGET - slot) * pageBytes, ALIGNED_COST);
        }
        if (at + Long.BYTES <= bytes.length) {
            int source = heads[hash((long) WORDS.get(bytes, at))];
            for (int depth = 0; depth < CHAIN_DEPTH && source >= 0; depth++) {
                consider(at, at - source, (at - source) % ALIGNMENT == 0 ? ALIGNED_COST : FAR_COST);
                source = chains[source / STRIDE];
            }
        }
        return bestGain > 0;
    }

    private void consider(int at, int distance, int cost) {
        int length = matchLength(at, distance);
        if (length == 0) {
            return;
        }
        int start = at;
        while (start > literalsFrom
                && (start - distance) % pageBytes > 0
                && bytes[start - 1] == bytes[start - 1 - distance]) {
            start--;
        }
        length += at - start;
        if (length - cost > bestGain) {
            bestGain = length - cost;
            starts[count] = start;
            lengths[count] = length;
            distances[count] = distance;
        }
    }

    /** Whether the last copy picks up again after a changed field, and gets as far as the best one does. */
    private boolean resumesSoon(int at) {
        int end = starts[count] + lengths[count];
        if (distances[count] == recent.get(0)) {
            return false;
        }
        int resume = Math.min(at + LOOKAHEAD_BYTES, starts[count] + FAR_COST / 2);
        return resume > at && resume < end && resume + matchLength(resume, recent.get(0)) >= end;
    }

    /** A copy stays within one slot, so that it depends on one page, and does not shift the page's own bytes. */
    private int matchLength(int at, int distance) {
        int source = at - distance;
        if (bytes[source] != bytes[at] || !Window.has(slots, source / pageBytes)) {
            return 0;
        }
        if (source / pageBytes == PageCodec.OWN && distance != Window.TARGET * pageBytes) {
            return 0;
        }
        int most = Math.min(bytes.length - at, pageBytes - source % pageBytes);
        int differs = Arrays.mismatch(bytes, source, source + most, bytes, at, at + most);
        return differs < 0 ? most : differs;
    }

    private int hash(long word) {
        return (int) (((word << 16) * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - hashBits));
    }
}

package dev.flashrig.host.driver;

import java.util.Arrays;

/**
 * Hands out contiguous sectors of the DB, in blocks whose sizes are powers of two (Knowlton's buddy system).
 *
 * <p>The free blocks of each size form a doubly linked list through arrays indexed by sector.
 */
final class BuddyAllocator {
    static final int NONE = -1;

    private final int sectors;
    private final int[] firstFree = new int[Integer.SIZE];
    private final int[] next;
    private final int[] previous;
    /** The order of the free block that starts at each sector, or NONE. */
    private final byte[] freeOrder;
    /** Bit n is set while a block of order n is free. */
    private int ordersFree;

    /** Creates an allocator for any positive number of sectors. */
    BuddyAllocator(int sectors) {
        this.sectors = sectors;
        next = new int[sectors];
        previous = new int[sectors];
        freeOrder = new byte[sectors];
        Arrays.fill(firstFree, NONE);
        Arrays.fill(freeOrder, (byte) NONE);
        for (int start = 0; start < sectors; ) {
            int size = Integer.highestOneBit(sectors - start);
            link(start, orderOf(size));
            start += size;
        }
    }

    /** The most that one call can ever get. */
    int largestBlockSectors() {
        return Integer.highestOneBit(sectors);
    }

    /** Returns the first sector of a block of at least this positive length, or {@link #NONE} if none is free. */
    int allocate(int lengthSectors) {
        int wanted = orderOf(lengthSectors);
        int fitting = ordersFree >>> wanted;
        if (fitting == 0) {
            return NONE;
        }
        int order = wanted + Integer.numberOfTrailingZeros(fitting);
        int start = firstFree[order];
        unlink(start, order);
        while (order > wanted) {
            order--;
            link(start + (1 << order), order);
        }
        return start;
    }

    /** Takes back a block, by the length that was asked for. */
    void free(int firstSector, int lengthSectors) {
        int start = firstSector;
        int order = orderOf(lengthSectors);
        for (int buddy = start ^ (1 << order);
                buddy < sectors && freeOrder[buddy] == order;
                buddy = start ^ (1 << order)) {
            unlink(buddy, order);
            start = Math.min(start, buddy);
            order++;
        }
        link(start, order);
    }

    private static int orderOf(int lengthSectors) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(lengthSectors - 1);
    }

    private void link(int start, int order) {
        int first = firstFree[order];
        next[start] = first;
        previous[start] = NONE;
        if (first != NONE) {
            previous[first] = start;
        }
        firstFree[order] = start;
        freeOrder[start] = (byte) order;
        ordersFree |= 1 << order;
    }

    private void unlink(int start, int order) {
        int before = previous[start];
        int after = next[start];
        if (before == NONE) {
            firstFree[order] = after;
        } else {
            next[before] = after;
        }
        if (after != NONE) {
            previous[after] = before;
        }
        freeOrder[start] = NONE;
        if (firstFree[order] == NONE) {
            ordersFree &= ~(1 << order);
        }
    }
}

package dev.flashrig.host.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class BuddyAllocatorTest {
    private record Block(int start, int lengthSectors) {
        int size() {
            return Integer.highestOneBit(2 * lengthSectors - 1);
        }
    }

    /** The model is a bitmap: a request must succeed exactly when an aligned block of its size is clear. */
    @Property(seed = "1", tries = 150)
    void blocksNeverOverlapAndAlwaysCoalesce(@ForAll @IntRange(min = 1, max = 1100) int sectors, @ForAll long seed) {
        BuddyAllocator allocator = new BuddyAllocator(sectors);
        SplittableRandom random = new SplittableRandom(seed);
        BitSet used = new BitSet();
        List<Block> blocks = new ArrayList<>();
        for (int step = 0; step < 400; step++) {
            if (!blocks.isEmpty() && random.nextInt(5) < 2) {
                Block block = blocks.remove(random.nextInt(blocks.size()));
                allocator.free(block.start(), block.lengthSectors());
                used.clear(block.start(), block.start() + block.size());
                continue;
            }
            int lengthSectors = 1 + random.nextInt(1 << random.nextInt(11));
            Block block = new Block(allocator.allocate(lengthSectors), lengthSectors);
            List<Integer> places = clearPlaces(used, sectors, block.size());
            if (places.isEmpty()) {
                assertThat(block.start()).isEqualTo(BuddyAllocator.NONE);
            } else {
                assertThat(places).contains(block.start());
                used.set(block.start(), block.start() + block.size());
                blocks.add(block);
            }
        }
        blocks.forEach(block -> allocator.free(block.start(), block.lengthSectors()));
        for (int left = sectors; left > 0; left -= Integer.highestOneBit(left)) {
            assertThat(allocator.allocate(Integer.highestOneBit(left))).isEqualTo(sectors - left);
        }
        assertThat(allocator.allocate(1)).isEqualTo(BuddyAllocator.NONE);
    }

    private static List<Integer> clearPlaces(BitSet used, int sectors, int size) {
        List<Integer> places = new ArrayList<>();
        for (int start = 0; start + size <= sectors; start += size) {
            int nextUsed = used.nextSetBit(start);
            if (nextUsed < 0 || nextUsed >= start + size) {
                places.add(start);
            }
        }
        return places;
    }
}

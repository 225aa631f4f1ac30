package dev.flashrig.policies.replacement.sharing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PriorityStackTest {
    /** Taking from anywhere and adding in one place leaves thin nodes behind, so the tree must be built anew. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 31, 33, 600, 20_000})
    void agreesWithAListWhileItFillsChurnsAndEmpties(int frames) {
        SplittableRandom random = new SplittableRandom(frames);
        PriorityStack stack = new PriorityStack(frames);
        IntArrayList model = new IntArrayList();
        for (int places : new int[] {1, frames + 5}) {
            IntStream.range(0, frames).forEach(frame -> insert(stack, model, frame, random.nextInt(places)));
            for (int step = 0; step < 4 * frames + 1000; step++) {
                insert(stack, model, remove(stack, model, random.nextInt(frames)), random.nextInt(places));
            }
            while (!model.isEmpty()) {
                remove(stack, model, random.nextInt(model.size()));
            }
        }
    }

    private static void insert(PriorityStack stack, IntArrayList model, int frame, int position) {
        stack.insert(frame, position);
        model.add(Math.min(position, model.size()), frame);
    }

    private static int remove(PriorityStack stack, IntArrayList model, int position) {
        assertEquals(model.topInt(), stack.bottom());
        int frame = model.removeInt(position);
        assertEquals(position, stack.remove(frame));
        return frame;
    }
}

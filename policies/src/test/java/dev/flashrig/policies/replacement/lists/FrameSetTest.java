package dev.flashrig.policies.replacement.lists;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.random.RandomGenerator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameSetTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 64, 65, 4096, 4097, 300_000})
    void findsTheLowestMemberAtEveryDepth(int frames) {
        FrameSet set = new FrameSet(frames);
        TreeSet<Integer> model = new TreeSet<>();
        RandomGenerator random = new SplittableRandom(frames);
        for (int step = 0; step < 3000; step++) {
            if (model.isEmpty() || random.nextInt(5) < 3) {
                int frame = random.nextInt(frames);
                set.add(frame);
                model.add(frame);
            } else {
                assertThat(set.lowest()).isEqualTo(model.first());
                set.remove(model.pollFirst());
            }
            assertThat(set.isEmpty()).isEqualTo(model.isEmpty());
        }
    }
}

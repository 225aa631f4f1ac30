package dev.flashrig.examples;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.random.RandomGenerator;
import org.osgi.service.component.annotations.Component;

/** A replacement policy. Try {@code --plugin examples/TwoRandom.java --set wbuf.policy=two-random}. */
@Component
@Plugin(name = "two-random", description = "Evicts the less recently used of two random frames.")
public final class TwoRandom implements ReplacementPolicy.Factory {
    @Override
    public ReplacementPolicy create(ReplacementPolicy.Context context) {
        Frames frames = context.frames();
        RandomGenerator random = context.random();
        long[] lastUse = new long[frames.capacity()];
        return new ReplacementPolicy() {
            private long references;

            @Override
            public void hit(int frame, Reference reference) {
                lastUse[frame] = ++references;
            }

            @Override
            public void inserted(int frame, Reference reference) {
                lastUse[frame] = ++references;
            }

            @Override
            public void removed(int frame) {}

            @Override
            public int victim(Reference reference) {
                int one = anyOccupied();
                int other = anyOccupied();
                return lastUse[one] < lastUse[other] ? one : other;
            }

            private int anyOccupied() {
                int frame = random.nextInt(frames.capacity());
                while (!frames.isOccupied(frame)) {
                    frame = (frame + 1) % frames.capacity();
                }
                return frame;
            }
        };
    }
}

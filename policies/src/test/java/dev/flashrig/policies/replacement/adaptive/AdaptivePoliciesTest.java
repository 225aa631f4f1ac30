package dev.flashrig.policies.replacement.adaptive;

import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.policies.replacement.ListModel;
import dev.flashrig.policies.replacement.ModelCheck;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AdaptivePoliciesTest {
    @Test
    void arcMatchesItsModel() {
        ModelCheck.of(new Arc.Factory()).against(context -> new ArcModel(context.frames()));
    }

    @Test
    void s3fifoMatchesItsModel() {
        ModelCheck.of(new S3Fifo.Factory()).against(context -> new S3FifoModel(context.frames()));
    }

    @Test
    void sieveMatchesItsModel() {
        ModelCheck.of(new Sieve.Factory()).against(context -> new ListModel() {
            private final Set<Integer> visited = new HashSet<>();
            private int hand;

            @Override
            public void hit(int frame, Reference reference) {
                visited.add(frame);
            }

            @Override
            public int victim(Reference reference) {
                while (visited.remove(order.get(hand))) {
                    hand = (hand + 1) % order.size();
                }
                return order.get(hand);
            }

            @Override
            public void removed(int frame) {
                hand -= order.indexOf(frame) < hand ? 1 : 0;
                super.removed(frame);
                visited.remove(frame);
                hand = hand == order.size() ? 0 : hand;
            }
        });
    }
}

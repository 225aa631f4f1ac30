package dev.flashrig.policies.replacement.classic;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.policies.replacement.ListModel;
import dev.flashrig.policies.replacement.LruModel;
import dev.flashrig.policies.replacement.ModelCheck;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ClassicPoliciesTest {
    @Test
    void lruMatchesItsModel() {
        ModelCheck.of(new Lru.Factory()).against(context -> new LruModel());
    }

    @Test
    void fifoMatchesItsModel() {
        ModelCheck.of(new Fifo.Factory()).against(context -> new ListModel());
    }

    @Test
    void theCheckTellsPoliciesApart() {
        assertThatThrownBy(() -> ModelCheck.of(new Fifo.Factory()).against(context -> new LruModel()))
                .hasMessageContaining("but the model says");
    }

    @Test
    void clockMatchesItsModel() {
        ModelCheck.of(new SecondChance.Factory()).against(context -> new ListModel() {
            private final Set<Integer> referenced = new HashSet<>();

            @Override
            public void hit(int frame, Reference reference) {
                referenced.add(frame);
            }

            @Override
            public int victim(Reference reference) {
                while (referenced.remove(order.get(0))) {
                    moveToEnd(order.get(0));
                }
                return order.get(0);
            }

            @Override
            public void removed(int frame) {
                super.removed(frame);
                referenced.remove(frame);
            }
        });
    }
}

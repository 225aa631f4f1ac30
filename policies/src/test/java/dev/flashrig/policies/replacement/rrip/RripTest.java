package dev.flashrig.policies.replacement.rrip;

import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import dev.flashrig.policies.replacement.ListModel;
import dev.flashrig.policies.replacement.ModelCheck;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RripTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void rripMatchesItsModel(int bits) {
        int distant = (1 << bits) - 1;
        ModelCheck.of(new Rrip.Factory()).set("rrip.bits", bits).against(context -> new ReplacementPolicy() {
            private final TreeMap<Integer, Integer> predictions = new TreeMap<>();

            @Override
            public void hit(int frame, Reference reference) {
                predictions.put(frame, 0);
            }

            @Override
            public int victim(Reference reference) {
                while (!predictions.containsValue(distant)) {
                    predictions.replaceAll((frame, interval) -> interval + 1);
                }
                return Collections.max(predictions.keySet(), Comparator.comparing(predictions::get));
            }

            @Override
            public void inserted(int frame, Reference reference) {
                predictions.put(frame, distant - 1);
            }

            @Override
            public void removed(int frame) {
                predictions.remove(frame);
            }
        });
    }

    @Test
    void nruMatchesItsModel() {
        ModelCheck.of(new Nru()).against(context -> new ListModel() {
            private final Set<Integer> used = new HashSet<>();

            @Override
            public void hit(int frame, Reference reference) {
                used.add(frame);
            }

            @Override
            public void inserted(int frame, Reference reference) {
                super.inserted(frame, reference);
                used.add(frame);
            }

            @Override
            public int victim(Reference reference) {
                if (used.containsAll(order)) {
                    used.clear();
                }
                return Collections.min(
                        order.stream().filter(frame -> !used.contains(frame)).toList());
            }
        });
    }
}

package dev.flashrig.policies.replacement.sharing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.policies.replacement.ListModel;
import dev.flashrig.policies.replacement.LruModel;
import dev.flashrig.policies.replacement.ModelCheck;
import dev.flashrig.policies.replacement.Ref;
import dev.flashrig.policies.replacement.TestCache;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SharingPoliciesTest {
    /** An LRU list that can take a frame at a position counted from its top. */
    private static class StackModel extends LruModel {
        final void insertAt(int frame, int position) {
            order.add(Math.max(0, order.size() - position), frame);
        }
    }

    private static Ref write(int application, long key) {
        return new Ref(key, true, application, Reference.NEVER, false);
    }

    @Test
    void hiMatchesItsModel() {
        ModelCheck.of(new HalfInsertion.Factory()).against(context -> new StackModel() {
            @Override
            public void inserted(int frame, Reference reference) {
                insertAt(frame, (context.frames().capacity() + 1) / 2 - 1);
            }
        });
    }

    @Test
    void hwbMatchesItsModel() {
        ModelCheck.of(new EqualShares.Factory()).against(context -> new LruModel() {
            private final Set<Integer> seen = new LinkedHashSet<>();

            @Override
            public void inserted(int frame, Reference reference) {
                seen.add(reference.application());
                super.inserted(frame, reference);
            }

            @Override
            public int victim(Reference reference) {
                seen.add(reference.application());
                List<Integer> own = share(reference.application());
                List<Integer> largest =
                        Collections.max(seen.stream().map(this::share).toList(), Comparator.comparing(List::size));
                return (own.isEmpty() || largest.size() - own.size() > 1 ? largest : own).get(0);
            }

            private List<Integer> share(int application) {
                return order.stream()
                        .filter(frame -> context.frames().application(frame) == application)
                        .toList();
            }
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 100})
    void hwbKeepsAFloodOutOfTheOthersShares(int applications) {
        TestCache cache = TestCache.of(4 * applications, new EqualShares.Factory(), Map.of());
        for (int key = 0; key < 40 * applications; key++) {
            cache.access(write(key < 20 * applications ? 600 * (key % applications) : 0, key));
        }
        assertThat(IntStream.range(0, cache.capacity())
                        .boxed()
                        .collect(Collectors.groupingBy(cache::application, Collectors.counting()))
                        .values())
                .hasSize(applications)
                .containsOnly(4L);
    }

    @ParameterizedTest
    @CsvSource({"0.375,4,32,32", "1,1.5,1,0", "0.5,1,7,3"})
    void dipMatchesItsModel(double minPosition, double fullRatio, int period, int shadowKeys) {
        ModelCheck.of(new DynamicInsertion.Factory())
                .set("dip.min-position", minPosition)
                .set("dip.full-ratio", fullRatio)
                .set("dip.period", period)
                .set("dip.shadow", shadowKeys)
                .against(context -> new DipModel(context.frames(), minPosition, fullRatio, period, shadowKeys));
    }

    @Test
    void dipInsertsAMinorApplicationAtPositionThreeOfEight() {
        TestCache cache = TestCache.of(8, new DynamicInsertion.Factory(), Map.of("dip.period", "1"));
        cache.access(write(1, 1000));
        IntStream.range(0, 20).forEach(key -> cache.access(write(0, key)));
        cache.access(write(1, 2000));
        int before = cache.evictedKeys().size();
        IntStream.range(20, 30).forEach(key -> cache.access(write(0, key)));
        assertThat(cache.evictedKeys().indexOf(2000L) - before)
                .as("pages below it")
                .isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({"256,0.75", "20,1"})
    void dpipMatchesItsModel(int period, double promotion) {
        ModelCheck.of(new PseudoPartitioning.Factory())
                .set("dpip.period", period)
                .set("dpip.promotion", promotion)
                .against(context -> new DpipModel(context, period, promotion));
    }

    @Test
    void dpipKeepsALoopThatAStreamWouldPushOutOfLru() {
        TestCache cache = TestCache.of(8, new PseudoPartitioning.Factory(), Map.of());
        for (int step = 0; step < 2000; step++) {
            cache.access(write(0, step % 6));
            cache.access(write(1, 100 + step));
        }
        assertThat(cache.misses()).isLessThan(2400);
    }

    private static final class DipModel extends StackModel {
        private final Frames frames;
        private final int lowest;
        private final double fullRatio;
        private final int period;
        private final int shadowKeys;
        private final List<Ref> shadow = new ArrayList<>();
        private final Set<Integer> seen = new HashSet<>();
        private final Map<Integer, Integer> positions = new HashMap<>();
        private int references;

        DipModel(Frames frames, double minPosition, double fullRatio, int period, int shadowKeys) {
            this.frames = frames;
            this.fullRatio = fullRatio;
            this.period = period;
            this.shadowKeys = shadowKeys;
            lowest = (int) (minPosition * frames.capacity());
        }

        @Override
        public void hit(int frame, Reference reference) {
            tick();
            super.hit(frame, reference);
        }

        @Override
        public void missed(Reference reference) {
            tick();
            seen.add(reference.application());
            shadow.removeIf(old -> old.key() == reference.key());
            shadow.add(write(reference.application(), reference.key()));
            shadow.subList(0, Math.max(0, shadow.size() - shadowKeys)).clear();
        }

        @Override
        public void inserted(int frame, Reference reference) {
            seen.add(reference.application());
            shadow.removeIf(old -> old.key() == reference.key());
            insertAt(frame, positions.getOrDefault(reference.application(), 0));
        }

        private void tick() {
            if (++references % period != 0) {
                return;
            }
            List<Integer> owners = Stream.concat(
                            order.stream().map(frames::application),
                            shadow.stream().map(Ref::application))
                    .toList();
            double most = seen.stream()
                    .mapToInt(one -> Collections.frequency(owners, one))
                    .max()
                    .orElse(0);
            for (int application : seen) {
                double ratio = most / Collections.frequency(owners, application);
                double steps = ratio > 1 ? Math.min(lowest, lowest * (ratio - 1) / (fullRatio - 1)) : 0;
                positions.put(application, (int) steps);
            }
        }
    }

    private static final class DpipModel extends ListModel {
        private record Bid(int application, int held, int more, double gain) {}

        private final RandomGenerator random;
        private final int frames;
        private final int ways;
        private final int period;
        private final double promotion;
        private final Map<Integer, List<Long>> stacks = new LinkedHashMap<>();
        private final Map<Integer, int[]> hits = new HashMap<>();
        private final Map<Integer, Integer> allotted = new HashMap<>();
        private int watched;

        DpipModel(Context context, int period, double promotion) {
            this.period = period;
            this.promotion = promotion;
            random = context.random();
            frames = context.frames().capacity();
            ways = Math.min(frames, 32);
        }

        @Override
        public void hit(int frame, Reference reference) {
            missed(reference);
            int index = order.indexOf(frame);
            if (random.nextDouble() < promotion && index + 1 < order.size()) {
                Collections.swap(order, index, index + 1);
            }
        }

        @Override
        public void missed(Reference reference) {
            List<Long> stack = stackOf(reference);
            if (Long.remainderUnsigned(HashCommon.murmurHash3(reference.key()), frames) >= ways) {
                return;
            }
            int depth = stack.indexOf(reference.key());
            if (depth >= 0 && depth < ways) {
                hits.get(reference.application())[depth]++;
            }
            stack.remove(Long.valueOf(reference.key()));
            stack.add(0, reference.key());
            if (++watched % period == 0) {
                allot();
            }
        }

        @Override
        public void inserted(int frame, Reference reference) {
            stackOf(reference);
            int share = allotted.getOrDefault(reference.application(), ways / stacks.size());
            order.add(Math.max(0, order.size() - (frames - frames * share / ways)), frame);
        }

        private List<Long> stackOf(Reference reference) {
            hits.putIfAbsent(reference.application(), new int[ways]);
            return stacks.computeIfAbsent(reference.application(), unused -> new ArrayList<>());
        }

        private void allot() {
            stacks.keySet().forEach(application -> allotted.put(application, 0));
            for (int left = ways; left > 0; ) {
                List<Bid> bids = new ArrayList<>();
                for (int application : stacks.keySet()) {
                    int held = allotted.get(application);
                    for (int more = 1; more <= left; more++) {
                        double sum = Arrays.stream(hits.get(application), held, held + more)
                                .sum();
                        bids.add(new Bid(application, held, more, sum / more));
                    }
                }
                Bid best = Collections.max(bids, Comparator.comparing(Bid::gain).thenComparing(bid -> -bid.held()));
                allotted.merge(best.application(), best.more(), Integer::sum);
                left -= best.more();
            }
            hits.values().forEach(counts -> Arrays.setAll(counts, depth -> counts[depth] / 2));
        }
    }
}

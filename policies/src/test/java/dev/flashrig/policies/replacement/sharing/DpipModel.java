package dev.flashrig.policies.replacement.sharing;

import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.policies.replacement.ListModel;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/** {@code dpip} with plain lists, which tries every bid when it allots the frames. */
final class DpipModel extends ListModel {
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

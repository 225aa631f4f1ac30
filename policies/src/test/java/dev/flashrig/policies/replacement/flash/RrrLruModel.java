package dev.flashrig.policies.replacement.flash;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** RRR-LRU as its paper gives it: every stay count is raised at every reference, and the window is scanned. */
final class RrrLruModel implements ReplacementPolicy {
    private final Frames frames;
    private final int third;
    private final List<Integer> cold = new ArrayList<>();
    private final List<Integer> hot = new ArrayList<>();
    private final Map<Long, Double> shadowRatios = new LinkedHashMap<>();
    private final double[] callCount;
    private final double[] stayCount;
    private int shadowSize;
    private int windowSize;
    private int intervalReferences;
    private int intervalHits;
    private boolean priority;
    private boolean returnsHot;

    RrrLruModel(Frames frames) {
        this.frames = frames;
        third = Math.max(1, frames.capacity() / 3);
        shadowSize = third;
        callCount = new double[frames.capacity()];
        stayCount = new double[frames.capacity()];
    }

    @Override
    public void hit(int frame, Reference reference) {
        missed(reference);
        removed(frame);
        hot.add(frame);
        callCount[frame]++;
    }

    @Override
    public void missed(Reference reference) {
        Arrays.setAll(stayCount, frame -> stayCount[frame] + 1);
        returnsHot = false;
        if (intervalReferences == third) {
            priority = (double) intervalHits / third >= 0.5;
            if (priority && shadowSize < frames.capacity()) {
                shadowSize++;
            } else if (!priority && shadowSize > third) {
                shadowSize--;
            }
            intervalReferences = 0;
            intervalHits = 0;
            trimShadow();
        }
        intervalReferences++;
    }

    @Override
    public int victim(Reference reference) {
        leaveShadow(reference.key());
        if (!cold.isEmpty()) {
            return cleanOrElseAll(cold).get(0);
        }
        windowSize = Math.max(1, Math.min(hot.size() / 2, Math.max(hot.size() / 4, windowSize)));
        int victim = Collections.min(cleanOrElseAll(hot.subList(0, windowSize)), Comparator.comparing(this::ratio));
        windowSize += frames.isDirty(victim) ? 1 : -1;
        return victim;
    }

    @Override
    public void evicted(int frame) {
        shadowRatios.put(frames.key(frame), ratio(frame));
        trimShadow();
        removed(frame);
    }

    @Override
    public void inserted(int frame, Reference reference) {
        leaveShadow(reference.key());
        (returnsHot ? hot : cold).add(frame);
        callCount[frame] = returnsHot ? 2 : 1;
        stayCount[frame] = callCount[frame];
    }

    @Override
    public void removed(int frame) {
        cold.remove(Integer.valueOf(frame));
        hot.remove(Integer.valueOf(frame));
    }

    private void leaveShadow(long key) {
        Double ratio = shadowRatios.remove(key);
        if (ratio != null) {
            intervalHits++;
            returnsHot = ratio >= 0.5 || priority;
        }
    }

    private void trimShadow() {
        while (shadowRatios.size() > shadowSize) {
            shadowRatios.remove(shadowRatios.keySet().iterator().next());
        }
    }

    private double ratio(int frame) {
        return callCount[frame] / stayCount[frame];
    }

    private List<Integer> cleanOrElseAll(List<Integer> candidates) {
        List<Integer> clean =
                candidates.stream().filter(frame -> !frames.isDirty(frame)).toList();
        return clean.isEmpty() ? candidates : clean;
    }
}

package dev.flashrig.policies.replacement.adaptive;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.ArrayList;
import java.util.List;

/** {@code arc} with plain lists, in the paper's names. */
final class ArcModel implements ReplacementPolicy {
    private final Frames frames;
    private final List<Integer> t1 = new ArrayList<>();
    private final List<Integer> t2 = new ArrayList<>();
    private final List<Long> b1 = new ArrayList<>();
    private final List<Long> b2 = new ArrayList<>();
    private double p;
    private boolean wasInB1;
    private boolean wasInB2;

    ArcModel(Frames frames) {
        this.frames = frames;
    }

    @Override
    public void hit(int frame, Reference reference) {
        removed(frame);
        t2.add(frame);
    }

    @Override
    public void missed(Reference reference) {
        wasInB1 = false;
        wasInB2 = false;
    }

    @Override
    public int victim(Reference reference) {
        adapt(reference.key());
        boolean fromT1 = !t1.isEmpty() && (t1.size() > p || (wasInB2 && t1.size() == p));
        return fromT1 || t2.isEmpty() ? t1.get(0) : t2.get(0);
    }

    @Override
    public void evicted(int frame) {
        trim();
        (t1.contains(frame) ? b1 : b2).add(frames.key(frame));
        removed(frame);
    }

    @Override
    public void inserted(int frame, Reference reference) {
        adapt(reference.key());
        (wasInB1 || wasInB2 ? t2 : t1).add(frame);
        trim();
    }

    @Override
    public void removed(int frame) {
        t1.remove(Integer.valueOf(frame));
        t2.remove(Integer.valueOf(frame));
    }

    private void adapt(Long key) {
        if (b1.contains(key)) {
            p = Math.min(frames.capacity(), p + Math.max(1, (double) b2.size() / b1.size()));
            wasInB1 = b1.remove(key);
        } else if (b2.contains(key)) {
            p = Math.max(0, p - Math.max(1, (double) b1.size() / b2.size()));
            wasInB2 = b2.remove(key);
        }
    }

    private void trim() {
        if (t1.size() + b1.size() > frames.capacity()) {
            b1.remove(0);
        }
        if (b1.size() + b2.size() > frames.capacity()) {
            b2.remove(0);
        }
    }
}

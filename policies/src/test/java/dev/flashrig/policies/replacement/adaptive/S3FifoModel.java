package dev.flashrig.policies.replacement.adaptive;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code s3fifo} with plain lists, at its default options. */
final class S3FifoModel implements ReplacementPolicy {
    private final Frames frames;
    private final int smallSize;
    private final List<Integer> small = new ArrayList<>();
    private final List<Integer> main = new ArrayList<>();
    private final List<Long> ghosts = new ArrayList<>();
    private final Map<Integer, Integer> hits = new HashMap<>();
    private boolean hadGhost;

    S3FifoModel(Frames frames) {
        this.frames = frames;
        smallSize = Math.max(1, frames.capacity() / 10);
    }

    @Override
    public void hit(int frame, Reference reference) {
        hits.put(frame, Math.min(3, hits.get(frame) + 1));
    }

    @Override
    public void missed(Reference reference) {
        hadGhost = false;
    }

    @Override
    public int victim(Reference reference) {
        hadGhost = ghosts.remove(Long.valueOf(reference.key()));
        if (main.size() <= frames.capacity() - smallSize) {
            while (!small.isEmpty() && hits.get(small.get(0)) >= 2) {
                hits.put(small.get(0), 0);
                main.add(small.remove(0));
            }
            if (!small.isEmpty()) {
                return small.get(0);
            }
        }
        while (hits.get(main.get(0)) > 0) {
            hits.merge(main.get(0), -1, Integer::sum);
            main.add(main.remove(0));
        }
        return main.get(0);
    }

    @Override
    public void evicted(int frame) {
        if (small.contains(frame)) {
            ghosts.add(frames.key(frame));
        }
        if (ghosts.size() > Math.max(1, frames.capacity() * 9 / 10)) {
            ghosts.remove(0);
        }
        removed(frame);
    }

    @Override
    public void inserted(int frame, Reference reference) {
        hadGhost |= ghosts.remove(Long.valueOf(reference.key()));
        (hadGhost ? main : small).add(frame);
        hits.put(frame, 0);
    }

    @Override
    public void removed(int frame) {
        small.remove(Integer.valueOf(frame));
        main.remove(Integer.valueOf(frame));
    }
}

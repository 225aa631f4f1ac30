package dev.flashrig.policies.replacement.adaptive;

import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import dev.flashrig.policies.replacement.ListModel;
import dev.flashrig.policies.replacement.ModelCheck;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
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

    /** In the paper's names. */
    private static final class ArcModel implements ReplacementPolicy {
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

    private static final class S3FifoModel implements ReplacementPolicy {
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
}

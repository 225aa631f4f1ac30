package dev.flashrig.controller.slot;

import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.policy.Blocks;
import dev.flashrig.firmware.api.policy.GcPolicy;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Guards a GC policy. */
public final class GcSlot extends PolicySlot<GcPolicy> implements GcPolicy {
    private final Blocks blocks;

    public GcSlot(Slots slots, Option<?> option, Blocks blocks) {
        super(slots, option);
        this.blocks = blocks;
    }

    @Override
    GcPolicy create(Provider provider, Scope scope) {
        GcPolicy policy = provider.factory(GcPolicy.Factory.class).create(scope, blocks);
        IntArrayList candidates = new IntArrayList();
        for (int block = 0; block < blocks.count(); block++) {
            if (blocks.isCandidate(block)) {
                candidates.add(block);
            }
        }
        candidates.sort((a, b) -> Long.compare(blocks.closedAt(a), blocks.closedAt(b)));
        candidates.forEach((int block) -> policy.closed(block));
        return policy;
    }

    @Override
    public void closed(int block) {
        try {
            policy().closed(block);
        } catch (Throwable e) {
            quarantine(e);
        }
    }

    @Override
    public void invalidated(int block) {
        try {
            policy().invalidated(block);
        } catch (Throwable e) {
            quarantine(e);
        }
    }

    @Override
    public void removed(int block) {
        try {
            policy().removed(block);
        } catch (Throwable e) {
            quarantine(e);
        }
    }

    @Override
    public int victim() {
        try {
            int block = policy().victim();
            if (block < 0 || block >= blocks.count() || !blocks.isCandidate(block)) {
                throw illegal("named block " + block + " as victim, which is no candidate");
            }
            return block;
        } catch (Throwable e) {
            quarantine(e);
            return victim();
        }
    }
}

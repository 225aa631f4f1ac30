package dev.flashrig.policies.blocks;

import dev.flashrig.firmware.api.policy.Blocks;

/** Facts about blocks that a test sets directly. */
public final class FakeBlocks implements Blocks {
    public final boolean[] candidate;
    public final int[] valid;
    public final int[] erases;
    public final int[] streams;
    public final long[] closedAt;
    public long now;
    private final int unitsPerBlock;

    public FakeBlocks(int count, int unitsPerBlock) {
        this.unitsPerBlock = unitsPerBlock;
        candidate = new boolean[count];
        valid = new int[count];
        erases = new int[count];
        streams = new int[count];
        closedAt = new long[count];
    }

    @Override
    public int count() {
        return valid.length;
    }

    @Override
    public int unitsPerBlock() {
        return unitsPerBlock;
    }

    @Override
    public int logicalUnits() {
        return count() * unitsPerBlock;
    }

    @Override
    public long now() {
        return now;
    }

    @Override
    public boolean isCandidate(int block) {
        return candidate[block];
    }

    @Override
    public boolean isMovable(int block) {
        return candidate[block];
    }

    @Override
    public boolean isBad(int block) {
        return false;
    }

    @Override
    public int validUnits(int block) {
        return valid[block];
    }

    @Override
    public int eraseCount(int block) {
        return erases[block];
    }

    @Override
    public long openedAt(int block) {
        return closedAt[block];
    }

    @Override
    public long closedAt(int block) {
        return closedAt[block];
    }

    @Override
    public int stream(int block) {
        return streams[block];
    }
}

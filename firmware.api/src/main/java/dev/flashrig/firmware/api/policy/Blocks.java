package dev.flashrig.firmware.api.policy;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * The facts about an FTL's blocks.
 *
 * <p>A unit is what the FTL maps, a page or a part of one, and an LPN numbers the logical units. Age is measured in
 * units written by the host.
 *
 * <p>Policies call it, but FTLs implement it, so it is a consumer type and gains only default methods.
 */
@ConsumerType
public interface Blocks {
    /** Stands for no block. */
    int NONE = -1;

    /** The number of blocks, bad ones included. */
    int count();

    /** The number of units that a block holds. */
    int unitsPerBlock();

    /** The number of LPNs. */
    int logicalUnits();

    /** The number of units that the host has written. */
    long now();

    /** Whether the block is full and not being collected, so that it may be a victim. */
    boolean isCandidate(int block);

    /** Whether the FTL could empty the block now: it is a candidate, or partly filled and not being written. */
    boolean isMovable(int block);

    /** Whether the block is retired. */
    boolean isBad(int block);

    /** The number of units that collecting the block would have to move. */
    int validUnits(int block);

    /** How often the block has been erased. */
    int eraseCount(int block);

    /** The {@link #now} of the block's first write. */
    long openedAt(int block);

    /** The {@link #now} of the block's last write. */
    long closedAt(int block);

    /** The stream that the block was opened for, or -1 for the FTL's own. It may be an earlier policy's. */
    int stream(int block);
}

package dev.flashrig.firmware.api.policy;

/**
 * What a replacement policy may require of its slot. A slot that cannot give it refuses the policy by name.
 *
 * <p>Later releases may add constants.
 */
public enum Need {
    /** {@link Reference#nextUse} and {@link Reference#isNextUseWrite}, which only a replayed workload has. */
    FUTURE,
    /** {@link Frames#rank}: frames that lie in DRAM ranks. */
    RANKS,
    /** The right to answer {@link ReplacementPolicy#BYPASS}. */
    BYPASS
}

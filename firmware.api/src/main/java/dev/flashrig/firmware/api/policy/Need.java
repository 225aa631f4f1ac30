package dev.flashrig.firmware.api.policy;

/** What a replacement policy may require of its slot. A slot that cannot give it refuses the policy by name. */
public enum Need {
    /** {@link Reference#nextUse} and {@link Reference#isNextUseWrite}, which only a replayed workload has. */
    FUTURE,
    /** {@link Frames#rank}: frames that lie in DRAM ranks. */
    RANKS,
    /** Leave to answer {@link ReplacementPolicy#BYPASS}. */
    BYPASS
}

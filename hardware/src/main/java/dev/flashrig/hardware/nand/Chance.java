package dev.flashrig.hardware.nand;

/**
 * Seeded draws that depend only on what is asked, not on what was asked before. A page therefore keeps its fate however
 * often it is read, and through a restart.
 */
enum Chance {
    FACTORY_BAD,
    PROGRAM_FAILS,
    ERASE_FAILS,
    BIT_ERRORS,
    CUT_PROGRAM_COMPLETES,
    ERASE_PROGRESS,
    PAGE_RESISTANCE;

    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

    private final long salt = name().hashCode();

    /** A number from 0 up to 1 for a page or block in one erase cycle. */
    double draw(long seed, int address, int cycle) {
        long stream = mix(seed * GOLDEN_GAMMA + salt);
        return (mix(stream + (((long) address << 32) + cycle) * GOLDEN_GAMMA) >>> 11) * 0x1p-53;
    }

    /** The finalizer of SplitMix64. */
    private static long mix(long value) {
        long bits = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
        return bits ^ (bits >>> 31);
    }
}

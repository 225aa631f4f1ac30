package dev.flashrig.workloads;

import java.util.BitSet;

/**
 * What must be known of a workload before it is replayed.
 *
 * @param requests its reads and writes
 * @param readFirst the pages that it reads before it has written or trimmed any part of them; not to be changed
 */
public record Survey(long requests, BitSet readFirst) {}

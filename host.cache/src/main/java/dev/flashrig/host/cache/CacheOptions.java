package dev.flashrig.host.cache;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.List;

/** The host cache's options and slots. */
final class CacheOptions {
    /** Where a page that a read has missed goes, when there is non-volatile space. */
    enum Mode {
        /** Into the volatile space, so that the other holds only what was written. */
        LRU_V,
        /** Into the space that has the least recently used page of all. */
        LRU_G
    }

    private static final int MAX_PAGES = 1 << 26;

    static final Option<Integer> PAGES = Option.count(
            "cache.pages", 0, 0, MAX_PAGES, "Pages in the host cache, both spaces together; 0 is no cache.");
    static final Option<Integer> NV_PAGES = Option.count(
            "cache.nv-pages", 0, 0, MAX_PAGES, "How many of those pages are non-volatile; they take all writes.");
    static final Option<Long> PAGE_SIZE =
            Option.size("cache.page-size", "0", 0, 1 << 20, "Size of a cache page, a power of two; 0 is the NAND's.");
    static final Option<Mode> MODE = Option.choice(
            "cache.mode", Mode.LRU_V, "A read miss replaces a volatile page (lru-v) or the oldest of all (lru-g).");
    static final Option<String> POLICY =
            Option.slot("cache.policy", ReplacementPolicy.Factory.class, "lru", "Replacement in the volatile space.");
    static final Option<String> NV_POLICY = Option.slot(
            "cache.nv-policy", ReplacementPolicy.Factory.class, "lru", "Replacement in the non-volatile space.");

    static final List<Option<?>> ALL = List.of(PAGES, NV_PAGES, PAGE_SIZE, MODE, POLICY, NV_POLICY);

    private CacheOptions() {}
}

package dev.flashrig.policies.replacement.flash;

import dev.flashrig.policies.replacement.lists.KeyLists;

/**
 * RRR-LRU's memory of evicted pages. After every third of a cache's worth of references it grows by one if at least half
 * of them found their page here, and otherwise shrinks by one, between a third of the cache and all of it.
 */
final class ShadowList {
    private static final int RARELY_USED = 0;
    private static final int OFTEN_USED = 1;

    private final int minPages;
    private final int maxPages;
    private final KeyLists pages;
    private int limitPages;
    private int intervalReferences;
    private int intervalHits;
    private boolean favoursReturns;

    ShadowList(int frames) {
        minPages = Math.max(1, frames / 3);
        maxPages = frames;
        limitPages = minPages;
        pages = new KeyLists(frames, 1);
    }

    /** Counts a reference, after closing the interval that the previous one completed. */
    void referenced() {
        if (intervalReferences == minPages) {
            favoursReturns = 2 * intervalHits >= intervalReferences;
            limitPages = favoursReturns ? Math.min(maxPages, limitPages + 1) : Math.max(minPages, limitPages - 1);
            intervalReferences = 0;
            intervalHits = 0;
            trim();
        }
        intervalReferences++;
    }

    /** Remembers an evicted page, and whether it had a ratio of at least a half. */
    void add(long key, boolean oftenUsed) {
        pages.put(0, key, oftenUsed ? OFTEN_USED : RARELY_USED);
        trim();
    }

    /** Forgets a page that comes back into the cache, and returns whether it goes straight to the hot list. */
    boolean returnsHot(long key) {
        int use = pages.remove(key);
        if (use == KeyLists.NONE) {
            return false;
        }
        intervalHits++;
        return favoursReturns || use == OFTEN_USED;
    }

    private void trim() {
        if (pages.size(0) > limitPages) {
            pages.dropOldest(0);
        }
    }
}

package dev.flashrig.firmware.wbuf.delta;

import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import dev.flashrig.firmware.wbuf.Admission;
import dev.flashrig.firmware.wbuf.BufferOptions;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The paper's rules, for pages that do not compress. The pages with a seat are the ones that the paper's buffer would
 * hold. They always fit, and those without a seat leave first, so incompressible data costs no more than it does there.
 */
final class Seats {
    private static final int NONE = -1;

    private final Admission admission;
    private final Replacement policy;
    private final Int2IntOpenHashMap seatOfPage;
    private final IntArrayList freeSeats = new IntArrayList();

    Seats(LayerContext context, Admission admission) {
        this.admission = admission;
        policy = BufferOptions.policy(context);
        seatOfPage = new Int2IntOpenHashMap(4 * policy.capacity());
        seatOfPage.defaultReturnValue(NONE);
        for (int seat = policy.capacity() - 1; seat >= 0; seat--) {
            freeSeats.add(seat);
        }
    }

    /** Seats the incompressible pages that were written last. */
    void recover(EntryLog log) {
        admission.recover();
        int first = log.size();
        for (int found = 0; first > 0 && found < policy.capacity(); ) {
            found += log.at(--first).isIncompressible() ? 1 : 0;
        }
        for (int index = first; index < log.size(); index++) {
            Entry entry = log.at(index);
            if (entry.isIncompressible()) {
                int seat = freeSeats.popInt();
                seatOfPage.put(entry.page, seat);
                policy.restore(seat, entry.page, true, 0);
            }
        }
    }

    boolean has(int page) {
        return seatOfPage.containsKey(page);
    }

    /** Tells the policy of a page write. */
    void report(int page, int application) {
        if (has(page)) {
            policy.hit(seatOfPage.get(page), true, application);
        } else {
            policy.miss(page, true, application);
        }
    }

    /** Asks for a seat for the page last reported, which may cost another page its own. */
    void request(int page) {
        if (has(page) || !admission.admits(page)) {
            return;
        }
        int seat = freeSeats.isEmpty() ? policy.evict() : freeSeats.popInt();
        if (seat != ReplacementPolicy.BYPASS) {
            seatOfPage.remove((int) policy.key(seat), seat);
            policy.insert(seat);
            seatOfPage.put(page, seat);
            admission.entered(page);
        }
    }

    void vacate(int page) {
        int seat = seatOfPage.remove(page);
        if (seat != NONE) {
            policy.remove(seat);
            freeSeats.add(seat);
        }
    }

    /** The SRAM that the seated pages take, apart from this one. */
    int bytesBeside(int page, EntryLog log) {
        int bytes = 0;
        for (int seat = 0; seat < policy.capacity(); seat++) {
            Entry entry = policy.isOccupied(seat) ? log.of((int) policy.key(seat)) : null;
            bytes += entry == null || entry.page == page ? 0 : entry.sizeBytes();
        }
        return bytes;
    }
}

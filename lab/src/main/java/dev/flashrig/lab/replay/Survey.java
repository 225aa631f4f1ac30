package dev.flashrig.lab.replay;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.workloads.Cursor;
import java.util.BitSet;

/**
 * What must be known of a workload before it is replayed.
 *
 * @param requests its reads and writes
 * @param readFirst the pages that it reads before it has written or trimmed any part of them
 */
record Survey(long requests, BitSet readFirst) {
    static Survey of(Cursor records, int pageBytes) {
        BitSet touched = new BitSet();
        BitSet readFirst = new BitSet();
        long requests = 0;
        while (records.next()) {
            Op op = records.op();
            if (op == Op.FLUSH || op == Op.JOURNAL_HEADER) {
                continue;
            }
            int first = (int) (records.offsetBytes() / pageBytes);
            int end = (int) ((records.offsetBytes() + records.lengthBytes() - 1) / pageBytes) + 1;
            for (int page = first; op == Op.READ && page < end; page++) {
                if (!touched.get(page)) {
                    readFirst.set(page);
                }
            }
            touched.set(first, end);
            requests += op == Op.TRIM ? 0 : 1;
        }
        return new Survey(requests, readFirst);
    }
}

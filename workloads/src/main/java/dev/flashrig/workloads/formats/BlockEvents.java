package dev.flashrig.workloads.formats;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.trace.Line;
import dev.flashrig.firmware.api.trace.Records;
import org.jspecify.annotations.Nullable;

/** The action and RWBS columns of the Linux block layer's events, which blkparse and MOST share. */
final class BlockEvents {
    private static final String RWBS_LETTERS = "rwdnfsmabeu";

    private BlockEvents() {}

    /** The fallback level of an action: issued, queued, completed; or -1 for any other. */
    static int level(Line line, int cell) {
        if (line.length(cell) > 2 || !Character.isLetter(line.charAt(cell, 0))) {
            throw line.expected(cell, "an action such as D, Q or C");
        }
        return line.length(cell) == 1 ? "dqc".indexOf(line.charAt(cell, 0)) : -1;
    }

    /** The operation on the event's range, or null if there is none. */
    static @Nullable Op op(Line line, int rwbsCell) {
        Op op = null;
        for (int i = Math.max(0, line.length(rwbsCell) - 1); i >= 0; i--) {
            char letter = line.charAt(rwbsCell, i);
            if (RWBS_LETTERS.indexOf(letter) < 0) {
                throw line.expected(rwbsCell, "RWBS letters such as R, WS or FWS");
            }
            op = switch (letter) {
                case 'r' -> Op.READ;
                case 'w' -> Op.WRITE;
                case 'd' -> Op.TRIM;
                default -> op;
            };
        }
        return op;
    }

    /** Adds the event. An F in front is a flush before it; one further on is forced unit access. */
    static void add(Line line, int rwbsCell, long offsetBytes, long lengthBytes, Records records) {
        Op op = op(line, rwbsCell);
        if (line.charAt(rwbsCell, 0) == 'f') {
            records.add(Op.FLUSH, 0, 0);
        }
        if (op != null && lengthBytes > 0) {
            records.add(op, offsetBytes, lengthBytes);
        }
    }
}

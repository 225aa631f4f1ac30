package dev.flashrig.workloads.parse;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.trace.Records;
import dev.flashrig.workloads.Workload;
import dev.flashrig.workloads.flow.Row;
import dev.flashrig.workloads.text.Units;
import java.util.List;

/** Checks and holds the records of one line, until the line has been read without error. */
final class LineRecords implements Records {
    static final long MAX_ADDRESS_BYTES = 1L << 62;

    private static final long MAX_TRIM_BYTES = 256L << 40;
    private static final int MAX_RECORDS = 8;
    private static final int MAX_APPLICATION = 65_535;

    private final Op[] ops = new Op[MAX_RECORDS];
    private final long[] offsets = new long[MAX_RECORDS];
    private final long[] lengths = new long[MAX_RECORDS];
    private final Volumes volumes = new Volumes();
    private int count;
    private int taken;
    private long timeNanos;
    private boolean timed;
    private int firstVolumeCell;
    private int lastVolumeCell;
    private int unnamedVolume = -1;
    private int volume;
    private int application;
    private int level;
    private boolean unlikely;

    void clear() {
        count = 0;
        taken = 0;
        firstVolumeCell = 0;
        lastVolumeCell = -1;
        application = 0;
        level = 0;
        unlikely = false;
    }

    /** Ends a line that has been read. */
    void settle(Cells cells) {
        boolean named = lastVolumeCell >= firstVolumeCell;
        if (count == 0) {
            return;
        }
        if (!named && unnamedVolume < 0) {
            unnamedVolume = volumes.number(cells, 0, -1);
        }
        volume = named ? volumes.number(cells, firstVolumeCell, lastVolumeCell) : unnamedVolume;
    }

    /** Moves the line's next record into the row, if it has one left. */
    boolean take(Row row) {
        if (taken == count) {
            return false;
        }
        row.op = ops[taken];
        row.offsetBytes = offsets[taken];
        row.lengthBytes = lengths[taken++];
        row.timeNanos = timeNanos;
        row.volume = volume;
        row.application = application;
        return true;
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** Whether any line so far has had a time. */
    boolean isTimed() {
        return timed;
    }

    boolean isUnlikely() {
        return unlikely;
    }

    int level() {
        return level;
    }

    List<String> volumes() {
        return volumes.names();
    }

    @Override
    public void add(Op op, long offsetBytes, long lengthBytes) {
        boolean flush = op == Op.FLUSH;
        if (!flush) {
            check(op, offsetBytes, lengthBytes);
            if (lengthBytes == 0) {
                unlikely = true;
                return;
            }
        }
        if (count == MAX_RECORDS) {
            throw new InputException("a line may have at most " + MAX_RECORDS + " records");
        }
        ops[count] = op;
        offsets[count] = flush ? 0 : offsetBytes;
        lengths[count++] = flush ? 0 : lengthBytes;
    }

    @Override
    public Records time(long nanos) {
        timeNanos = nanos;
        timed = true;
        return this;
    }

    @Override
    public Records volume(int firstCell, int lastCell) {
        firstVolumeCell = firstCell;
        lastVolumeCell = lastCell;
        return this;
    }

    @Override
    public Records application(long id) {
        if (id < 0 || id > MAX_APPLICATION) {
            throw new InputException("expected an application from 0 to " + MAX_APPLICATION + ", found " + id);
        }
        application = (int) id;
        return this;
    }

    @Override
    public Records fallbackLevel(int fallbackLevel) {
        level = Math.max(0, fallbackLevel);
        return this;
    }

    @Override
    public Records unlikely() {
        unlikely = true;
        return this;
    }

    private static void check(Op op, long offsetBytes, long lengthBytes) {
        long limitBytes = op == Op.TRIM ? MAX_TRIM_BYTES : Workload.MAX_REQUEST_BYTES;
        if (lengthBytes > limitBytes) {
            throw new InputException("a request of " + Units.size(lengthBytes) + " is over the limit of "
                    + Units.size(limitBytes) + "; check the length's unit");
        }
        if (offsetBytes < 0 || lengthBytes < 0 || offsetBytes > MAX_ADDRESS_BYTES - lengthBytes) {
            throw new InputException("expected a range between 0 and the limit of 2^62 bytes");
        }
    }
}

package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Status;
import org.jspecify.annotations.Nullable;

/** Reads units for the host. Units that follow each other in one page share a read. */
final class Reader {
    private final Core core;
    private final Layout layout;
    private final Pool<PageRead> reads = new Pool<>(PageRead::new);
    private final Counter failures;
    private @Nullable PageRead latest;

    Reader(Core core) {
        this.core = core;
        layout = core.layout;
        failures = core.context.counter("ftl.failed_reads");
    }

    void read(UnitOp op, int address) {
        int ppn = layout.ppnOf(address);
        PageRead read = latest;
        if (read == null || read.command.ppn() != ppn) {
            read = reads.take();
            latest = read;
            core.read(read.command.set(NandOp.READ, ppn, read.page));
        }
        read.ops[layout.slotOf(address)] = op;
    }

    private final class PageRead implements NandCommand.Listener {
        private final NandCommand command = new NandCommand(this);
        private final Spare spare = new Spare(command);
        private final byte[] page = core.context.newPayload(layout.geometry.pageBytes());
        private final @Nullable UnitOp[] ops = new UnitOp[layout.unitsPerPage];

        @Override
        public void completed(NandCommand read) {
            if (latest == this) {
                latest = null;
            }
            boolean intact = core.readEnded(read);
            for (int slot = 0; slot < ops.length; slot++) {
                UnitOp op = ops[slot];
                if (op != null) {
                    ops[slot] = null;
                    deliver(op, slot, intact);
                }
            }
            reads.release(this);
        }

        private void deliver(UnitOp op, int slot, boolean intact) {
            op.latency().addGcWait(command.gcWaitNanos());
            op.latency().addNand(command.serviceNanos());
            // The LPN is compared so that even a damaged image cannot pass another unit's data off as this one's.
            if (intact && !spare.isMap() && spare.lpn(slot) == op.lpn() && !spare.isLost(slot)) {
                op.wasRead(page, slot * layout.unitBytes);
            } else {
                failures.increment();
                op.end(Status.IO_ERROR);
            }
        }
    }
}

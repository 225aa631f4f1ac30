package dev.flashrig.controller.assembly;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.BlockHealth;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.NandCommand;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Fil;
import dev.flashrig.firmware.api.layer.Flash;
import org.jspecify.annotations.Nullable;

/** Joins the FTL to the FIL, and counts the NAND commands. */
final class FlashGate implements Flash, NandCommand.Listener {
    private final BlockHealth health;
    private final Geometry geometry;
    private final Counter reads;
    private final Counter spareReads;
    private final Counter programs;
    private final Counter erases;
    private @Nullable Part ftl;
    private @Nullable Part fil;
    private boolean readOnly;
    private int inFlight;

    FlashGate(Chassis chassis) {
        health = chassis.storage.health();
        geometry = chassis.storage.geometry();
        reads = chassis.meters.counter("flash.page_reads");
        spareReads = chassis.meters.counter("flash.spare_reads");
        programs = chassis.meters.counter("flash.page_programs");
        erases = chassis.meters.counter("flash.block_erases");
    }

    /** Joins the two; read-only while an FTL starts whose predecessor may yet have to carry on. */
    void connect(Part ftl, Part fil, boolean readOnly) {
        this.ftl = ftl;
        this.fil = fil;
        this.readOnly = readOnly;
    }

    int inFlight() {
        return inFlight;
    }

    @Override
    public void submit(NandCommand command) {
        if (ftl == null || fil == null) {
            throw new IllegalStateException("it submitted a NAND command before it was started");
        }
        NandOp op = command.op();
        if (command.ppn() < 0 || command.ppn() >= geometry.pages()) {
            ftl.fail("it addressed PPN " + command.ppn() + " of " + geometry.pages(), null);
        } else if (readOnly && (op == NandOp.PROGRAM || op == NandOp.ERASE)) {
            ftl.fail("it tried to change the flash before the swap was certain", null);
        }
        if (!ftl.isLive() || !fil.isLive()) {
            return;
        }
        Counter counter = switch (op) {
            case READ -> reads;
            case READ_SPARE -> spareReads;
            case PROGRAM -> programs;
            case ERASE -> erases;
        };
        counter.increment();
        inFlight++;
        try {
            ((Fil) fil.layer()).submit(command);
        } catch (Throwable e) {
            fil.fail(e);
        }
    }

    @Override
    public void completed(NandCommand command) {
        inFlight--;
        if (ftl != null && ftl.isLive()) {
            try {
                command.listener().completed(command);
            } catch (Throwable e) {
                ftl.fail(e);
            }
        }
    }

    @Override
    public int eraseCount(int block) {
        return health.eraseCount(block);
    }

    @Override
    public boolean isBad(int block) {
        return health.isBad(block);
    }

    @Override
    public void markBad(int block) {
        health.markBad(block);
    }

    @Override
    public boolean isBlank() {
        return health.isBlank();
    }
}

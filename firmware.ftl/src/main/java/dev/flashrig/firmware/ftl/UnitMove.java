package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Status;

/**
 * A page of units that garbage collection moves.
 *
 * <p>A moved copy gets a new sequence number, so it must never be sealed after a newer version has been: recovery would
 * prefer it. Such units are left out when the page is sealed, and those replaced later are ignored when it arrives.
 */
final class UnitMove extends PageWrite {
    private final BlockCollection collection;
    private final Layout layout;
    private final byte[] page;
    private final int[] lpns;
    private final int[] sources;
    private final boolean[] lost;
    private final Counter movedUnits;
    private int units;

    UnitMove(Core core, BlockCollection collection) {
        super(core);
        this.collection = collection;
        layout = core.layout;
        page = core.context.newPayload(layout.geometry.pageBytes());
        lpns = new int[layout.unitsPerPage];
        sources = new int[layout.unitsPerPage];
        lost = new boolean[layout.unitsPerPage];
        movedUnits = core.context.counter("gc.moved_units");
    }

    UnitMove start(int stream) {
        this.stream = stream;
        units = 0;
        return this;
    }

    void add(int lpn, int source, byte[] sourcePage, boolean isLost) {
        Payload.copy(
                sourcePage, layout.slotOf(source) * layout.unitBytes, page, units * layout.unitBytes, layout.unitBytes);
        lpns[units] = lpn;
        sources[units] = source;
        lost[units++] = isLost;
    }

    boolean isFull() {
        return units == lpns.length;
    }

    @Override
    boolean isStillNeeded() {
        boolean needed = false;
        for (int slot = 0; slot < units; slot++) {
            if (lpns[slot] != Spare.NO_LPN && core.blocks.isValid(sources[slot]) && !core.isBeingReplaced(lpns[slot])) {
                needed = true;
            } else {
                lpns[slot] = Spare.NO_LPN;
            }
        }
        return needed;
    }

    @Override
    void seal(int ppn) {
        command.set(NandOp.PROGRAM, ppn, page).background(true);
        spare.startData();
        for (int slot = 0; slot < units; slot++) {
            spare.setUnit(slot, lpns[slot], lost[slot]);
        }
    }

    @Override
    void apply(int ppn) {
        for (int slot = 0; slot < units; slot++) {
            if (lpns[slot] != Spare.NO_LPN) {
                movedUnits.increment();
                if (core.blocks.isValid(sources[slot])) {
                    int address = layout.address(ppn, slot);
                    core.remap(lpns[slot], sources[slot], address);
                    core.host.unitMoved(lpns[slot], address);
                }
            }
        }
    }

    @Override
    void finish(Status status) {
        collection.moved(this);
    }
}

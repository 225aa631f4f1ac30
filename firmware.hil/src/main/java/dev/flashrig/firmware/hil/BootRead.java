package dev.flashrig.firmware.hil;

import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.queue.StatusCode;

/** Serves the boot register: it reads the device's first sectors into the start of the DB, one request at a time. */
final class BootRead implements Completion {
    private final SharedMemory.DeviceSide memory;
    private final CommandCheck check;
    private final byte[] payloads;
    private final Port below;
    private final Request request = new Request();
    private boolean underWay;

    BootRead(SharedMemory.DeviceSide memory, CommandCheck check, byte[] payloads, Port below) {
        this.memory = memory;
        this.check = check;
        this.payloads = payloads;
        this.below = below;
    }

    /** Starts the read that the host has asked for, if any. */
    void poll() {
        int sectors = underWay ? 0 : memory.takeBootRequest();
        if (sectors == 0) {
            return;
        }
        int code = check.transfer(0, sectors, 0);
        if (code == StatusCode.OK) {
            underWay = true;
            below.submit(request.set(Op.READ, 0, sectors).data(payloads, 0).then(this));
        } else {
            answer(code);
        }
    }

    @Override
    public void completed(Request done) {
        underWay = false;
        answer(StatusCode.of(done.status()));
        poll();
    }

    private void answer(int code) {
        memory.setBootStatus(code);
        memory.interrupt();
    }
}

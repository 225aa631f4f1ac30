package dev.flashrig.benchmarks;

import dev.flashrig.controller.Device;
import dev.flashrig.controller.DeviceSpec;
import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.launcher.Flashrig;
import java.util.SplittableRandom;

/** A closed loop of uniform random page requests, 70 % writes, on a device that has been filled. It allocates nothing. */
final class Load implements Completion, AutoCloseable {
    private static final int FILL_SECTORS = 1 << 20;

    final Device device;
    private final Flashrig rig = Flashrig.start();
    private final SplittableRandom random = new SplittableRandom(1);
    private final Pool<Request> requests = new Pool<>(Request::new);
    private final int depth;
    private final int pages;
    private final int sectorsPerPage;
    private final byte[] data;
    private int inFlight;

    /** Opens 4 channels x 2 dies x so many blocks x 64 pages x 8 KiB, with settings that spaces separate. */
    Load(int blocks, String settings, boolean payloads, int depth) {
        String geometry = "nand.channels=4 nand.dies=2 nand.planes=1 nand.pages=64 nand.blocks=" + blocks + " ";
        device = rig.devices()
                .open(DeviceSpec.of("phone", (geometry + settings).split(" ")).withPayloads(payloads));
        this.depth = depth;
        sectorsPerPage = device.geometry().sectorsPerPage();
        pages = (int) (device.capacitySectors() / sectorsPerPage);
        data = payloads ? new byte[device.geometry().pageBytes()] : Payload.NONE;
        for (long sector = 0; sector < device.capacitySectors(); sector += FILL_SECTORS) {
            int length = (int) Math.min(FILL_SECTORS, device.capacitySectors() - sector);
            device.submitUncached(new Request().set(Op.WRITE, sector, length).then(done -> {}));
            device.runUntilDone();
        }
    }

    int pages() {
        return pages;
    }

    /** Submits one request, once there is room for it. */
    void next() {
        while (inFlight == depth) {
            device.step();
        }
        inFlight++;
        Op op = random.nextInt(10) < 7 ? Op.WRITE : Op.READ;
        device.submit(requests.take()
                .set(op, (long) random.nextInt(pages) * sectorsPerPage, sectorsPerPage)
                .data(data, 0)
                .then(this));
    }

    void run(int count) {
        for (int i = 0; i < count; i++) {
            next();
        }
    }

    @Override
    public void completed(Request request) {
        if (request.status() != Status.OK) {
            throw new IllegalStateException(request + " ended " + request.status());
        }
        inFlight--;
        requests.release(request);
    }

    @Override
    public void close() {
        device.close();
        rig.close();
    }
}

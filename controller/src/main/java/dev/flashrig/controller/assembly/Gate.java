package dev.flashrig.controller.assembly;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;

/** The port through which one module submits to whatever is below it now. */
final class Gate implements Port, Completion {
    private static final Port NOWHERE = request -> {
        throw new IllegalStateException("it submitted a request before it was started");
    };

    private final Part upper;
    private final long capacitySectors;
    private final int pageShift;
    private Part lower;
    private Port target = NOWHERE;
    private Counter pageWrites = new Counter();
    private int inFlight;

    Gate(Part upper, Chassis chassis) {
        this.upper = upper;
        this.lower = upper;
        this.capacitySectors = chassis.capacitySectors;
        this.pageShift =
                Integer.numberOfTrailingZeros(chassis.storage.geometry().sectorsPerPage());
    }

    /** Leads the gate to a module, and counts the pages that writes through it touch. */
    void connect(Part lower, Counter pageWrites) {
        this.lower = lower;
        this.target = (Port) lower.layer();
        this.pageWrites = pageWrites;
    }

    /** Leads the gate to a port of the controller's own. */
    void connect(Port port) {
        target = port;
    }

    int inFlight() {
        return inFlight;
    }

    Part lower() {
        return lower;
    }

    @Override
    public void submit(Request request) {
        Status fault = check(request, capacitySectors);
        if (fault != Status.OK) {
            upper.fail("it submitted a malformed request (" + fault + "): " + request, null);
        }
        if (!upper.isLive() || !lower.isLive()) {
            return;
        }
        if (request.op() == Op.WRITE) {
            pageWrites.add(((request.endSector() - 1) >> pageShift) - (request.sector() >> pageShift) + 1);
        }
        inFlight++;
        try {
            target.submit(request.then(this));
        } catch (Throwable e) {
            lower.fail(e);
        }
    }

    @Override
    public void completed(Request request) {
        inFlight--;
        if (upper.isLive()) {
            try {
                request.complete(request.status());
            } catch (Throwable e) {
                upper.fail(e);
            }
        }
    }

    /** Whether a layer can act on the request without running off the device or off the request's array. */
    static Status check(Request request, long capacitySectors) {
        Op op = request.op();
        if (op == Op.FLUSH) {
            return Status.OK;
        }
        if (request.lengthSectors() <= 0) {
            return Status.INVALID;
        }
        if (request.sector() < 0 || request.sector() > capacitySectors - request.lengthSectors()) {
            return Status.OUT_OF_RANGE;
        }
        boolean carriesData = (op == Op.READ || op == Op.WRITE) && request.data().length > 0;
        long endBytes = request.dataOffset() + (long) request.lengthSectors() * Geometry.SECTOR_BYTES;
        return carriesData && (request.dataOffset() < 0 || endBytes > request.data().length)
                ? Status.INVALID
                : Status.OK;
    }
}

package dev.flashrig.examples;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.layer.Completion;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Pool;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Stage;
import org.osgi.service.component.annotations.Component;

/**
 * A stage that serves some requests with requests of its own. Trimmed sectors read as zeros, so zeros need not be stored.
 * Try {@code serve --plugin examples/ZeroTrim.java --set wbuf=zero-trim,paper}.
 */
public final class ZeroTrim implements Stage {
    /** Publishes the stage. */
    @Component
    @Plugin(name = "zero-trim", description = "Turns writes of nothing but zeros into trims.")
    public static final class Factory implements Stage.Factory {
        @Override
        public Stage create(LayerContext context, Port below) {
            return new ZeroTrim(context, below);
        }
    }

    private final Port below;
    private final boolean hasPayloads;
    private final Counter sectors;
    private final Pool<Trim> trims = new Pool<>(Trim::new);

    private ZeroTrim(LayerContext context, Port below) {
        this.below = below;
        hasPayloads = context.hasPayloads();
        sectors = context.counter("zero_trim.sectors");
    }

    @Override
    public void submit(Request request) {
        if (hasPayloads && request.op() == Op.WRITE && isAllZeros(request)) {
            sectors.add(request.lengthSectors());
            trims.take().serve(request);
        } else {
            below.submit(request);
        }
    }

    private static boolean isAllZeros(Request write) {
        int end = write.dataOffset() + write.lengthSectors() * Geometry.SECTOR_BYTES;
        for (int at = write.dataOffset(); at < end; at++) {
            if (write.data()[at] != 0) {
                return false;
            }
        }
        return true;
    }

    private final class Trim implements Completion {
        private final Request trim = new Request();
        private Request write = trim;

        void serve(Request request) {
            write = request;
            below.submit(trim.set(Op.TRIM, request.sector(), request.lengthSectors())
                    .application(request.application())
                    .then(this));
        }

        @Override
        public void completed(Request done) {
            write.latency().add(done.latency());
            trims.release(this);
            write.complete(done.status());
        }
    }
}

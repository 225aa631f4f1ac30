package dev.flashrig.host.driver;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Outcome;
import dev.flashrig.firmware.api.queue.IdentifyData;
import dev.flashrig.firmware.api.queue.Opcode;
import dev.flashrig.firmware.api.queue.StatusCode;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/** What the host does at power-on, before any request: the boot read if one is wanted, then identify. */
final class Startup {
    private final LayerContext context;
    private final SharedMemory.HostSide memory;
    private final HostRings rings;
    private final DataMover mover;
    private final Outcome outcome;
    private final Consumer<IdentifyData> identified;
    private final int bootSectors;
    private final long beganNanos;
    private boolean awaitsBoot;

    Startup(
            LayerContext context,
            SharedMemory.HostSide memory,
            HostRings rings,
            DataMover mover,
            Outcome outcome,
            Consumer<IdentifyData> identified) {
        this.context = context;
        this.memory = memory;
        this.rings = rings;
        this.mover = mover;
        this.outcome = outcome;
        this.identified = identified;
        bootSectors = bootSectors(context, memory);
        beganNanos = context.clock().nowNanos();
    }

    /**
     * The length of the boot read.
     *
     * @throws InputException if the device would refuse it
     */
    static int bootSectors(LayerContext context, SharedMemory memory) {
        long sizeBytes = context.get(DriverOptions.BOOT_SIZE);
        long mostBytes = Math.min(memory.dataBuffer().length, context.capacitySectors() * Geometry.SECTOR_BYTES);
        if (sizeBytes % Geometry.SECTOR_BYTES != 0 || sizeBytes > mostBytes) {
            throw new InputException(DriverOptions.BOOT_SIZE.key() + "=" + sizeBytes + ": a boot read must be whole"
                    + " sectors that fit the data buffer and the device; give a multiple of " + Geometry.SECTOR_BYTES
                    + " bytes, at most " + mostBytes);
        }
        return (int) (sizeBytes / Geometry.SECTOR_BYTES);
    }

    void begin() {
        if (bootSectors == 0) {
            identify();
        } else {
            awaitsBoot = true;
            memory.requestBoot(bootSectors);
        }
    }

    void interrupt() {
        if (awaitsBoot && memory.bootStatus() >= 0) {
            awaitsBoot = false;
            takeBootImage();
        } else if (rings.hasCompletion()) {
            takeIdentity();
        }
    }

    private void takeBootImage() {
        if (memory.bootStatus() != StatusCode.OK) {
            // A bad page in the boot image must not lock the user out of the rest of the device.
            context.gauge("driver.boot_failed", () -> 1);
            identify();
            return;
        }
        if (context.hasPayloads()) {
            CRC32 checksum = new CRC32();
            checksum.update(memory.dataBuffer(), 0, bootSectors * Geometry.SECTOR_BYTES);
            context.gauge("driver.boot_crc32", checksum::getValue);
        }
        long endNanos = mover.copy(new HostCpu(context), false, 0, bootSectors);
        context.gauge("driver.boot_ns", () -> (double) (endNanos - beganNanos));
        context.clock().schedule(endNanos - context.clock().nowNanos(), this::identify);
    }

    private void identify() {
        rings.nextSubmission().opcode(Opcode.IDENTIFY);
        rings.submit();
    }

    private void takeIdentity() {
        int code = rings.nextCompletion().statusCode();
        rings.consume();
        IdentifyData identity = new IdentifyData(memory.dataBuffer(), 0);
        int pageBytes = identity.pageBytes();
        if (code != StatusCode.OK) {
            outcome.fail("the HIL answered identify with status code " + code);
        } else if (identity.capacitySectors() <= 0
                || pageBytes <= 0
                || pageBytes % Geometry.SECTOR_BYTES != 0
                || pageBytes > Integer.highestOneBit(memory.dataBuffer().length)) {
            outcome.fail("the HIL's identify data cannot be right: " + identity.capacitySectors()
                    + " sectors in pages of " + pageBytes + " bytes");
        } else {
            identified.accept(identity);
            outcome.succeed();
        }
    }
}

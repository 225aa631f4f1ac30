package dev.flashrig.launcher.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.flashrig.controller.Device;
import dev.flashrig.controller.DeviceSpec;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.launcher.fixtures.Requests;
import dev.flashrig.launcher.fixtures.Result;
import dev.flashrig.launcher.fixtures.SharedRig;
import java.util.SplittableRandom;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The driver, the shared memory and the HIL in a whole device. */
class HostInterfaceIT {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "shm.db-size=4k shm.queue-entries=2",
                "shm.queue-pairs=4 shm.queue-entries=3 hil.command-time=5us driver.split-size=8k",
                "shm.queue-pairs=2 driver.copy=cpu driver.notification=polling driver.boot-size=16k shm.banks=1"
            })
    void theHilIsSwappedUnderLoad(String settings) {
        try (ModelledHost host = ModelledHost.full(1, settings.split(" "))) {
            for (int round = 0; round < 5; round++) {
                host.mix(200);
                assertThat(host.swap("hil", "standard").succeeded()).isTrue();
            }
            host.verifyAll();
            host.device.cutPower();
            host.verifyAll();
            assertThat(host.device.value("hil.refused")).isZero();
        }
    }

    @Test
    void theBootReadSeesWhatWasWrittenBeforeAPowerCut() {
        byte[] loader = new byte[64 * 1024];
        new SplittableRandom(1).nextBytes(loader);
        CRC32 expected = new CRC32();
        expected.update(loader);
        DeviceSpec spec = DeviceSpec.of("tiny", "driver.boot-size=64k", "wbuf.shadow=0");
        try (Device device = SharedRig.devices().open(spec.withPayloads(true))) {
            Requests.send(device, new Request().set(Op.WRITE, 0, 128).data(loader, 0));
            device.cutPower();
            device.runUntilDone();

            assertThat((long) device.value("driver.boot_crc32")).isEqualTo(expected.getValue());
            assertThat(device.value("driver.boot_ns")).isPositive();
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 560", "1, 450"})
    void sequentialTransfersDrawThePublishedPowerAndCrossTheBusTwice(int writes, double milliwatts) {
        Result run = SharedRig.runLine(
                        "run --json --device prototype --qd 4 --workload sequential:count=32,size=512k,writes="
                                + writes)
                .succeeded();

        assertThat(run.number("controller.energy_uj") * 1e6 / run.number("time.elapsed_ns"))
                .isCloseTo(milliwatts, withinPercentage(0.1));
        assertThat(run.count("dram_bus.data_bytes")).isEqualTo(2 * 32 * 512 * 1024);
    }

    @ParameterizedTest
    @CsvSource({"shm.db-size=4k, at least 8192", "driver.boot-size=1m, at most 524288", "driver.copy=pio, 'dma, cpu'"})
    void aBadOptionIsRefusedWithItsFix(String setting, String fix) {
        SharedRig.runLine("run --workload uniform:count=1 --set " + setting).refused(setting.split("=", 2)[0], fix);
    }
}

package dev.flashrig.host.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import dev.flashrig.firmware.api.layer.Latency;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Payload;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.firmware.api.queue.CompletionEntry;
import dev.flashrig.firmware.api.queue.StatusCode;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StandardDriverTest {
    private static final List<Op> MIX =
            List.of(Op.READ, Op.READ, Op.READ, Op.WRITE, Op.WRITE, Op.WRITE, Op.TRIM, Op.FLUSH, Op.JOURNAL_HEADER);

    private static Request request(Op op, long sector, int lengthSectors) {
        return new Request().set(op, sector, lengthSectors);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "shm.db-size=8k shm.queue-entries=2",
                "shm.db-size=100k shm.queue-entries=5 driver.split-size=20k",
                "shm.queue-pairs=4 shm.queue-entries=3 hil.command-time=7us",
                "shm.queue-pairs=3 shm.db-size=4m shm.banks=1 shm.bank-mb-s=500 driver.dma-chunk-size=4k",
                "shm.queue-pairs=8 driver.copy=cpu driver.notification=polling",
                "shm.queue-pairs=2 driver.pipelined-invalidation=off driver.submit-time=0 driver.completion-time=0"
            })
    void overlappingRequestsTakeEffectInOrderAtBothFidelities(String settings) {
        Link with = mixedLoad(new Link(true, settings).start(), true);
        Link without = mixedLoad(new Link(false, settings).start(), false);

        assertThat(without.nowNanos()).isEqualTo(with.nowNanos());
        assertThat(without.counts()).isEqualTo(with.counts()).containsEntry("hil.refused", 0L);
    }

    /** Keeps 32 requests in flight on few sectors, while the device is held and released as for swaps. */
    private static Link mixedLoad(Link link, boolean payloads) {
        SplittableRandom random = new SplittableRandom(7);
        link.serviceNanos = () -> random.nextBoolean() ? 0 : random.nextInt(900_000);
        byte[] model = new byte[link.medium.length];
        int[] inFlight = {0};
        for (int issued = 0; issued < 1500; issued++) {
            Op op = MIX.get(random.nextInt(MIX.size()));
            int lengthSectors = 1 + random.nextInt(random.nextInt(40) == 0 ? 1500 : 24);
            long sector = random.nextInt(400);
            byte[] data = new byte[3 + lengthSectors * 512];
            random.nextBytes(data);
            byte[] expected = data.clone();
            Link.apply(request(op, sector, lengthSectors).data(expected, 3), model);
            inFlight[0]++;
            link.driver.submit(request(op, sector, lengthSectors)
                    .data(payloads ? data : Payload.NONE, 3)
                    .then(done -> {
                        inFlight[0]--;
                        assertThat(done.status()).isEqualTo(Status.OK);
                        assertThat(payloads ? Arrays.mismatch(data, expected) : -1)
                                .as("%s", done)
                                .isEqualTo(-1);
                    }));
            if (random.nextInt(50) == 0) {
                link.block.hold();
                link.schedule(random.nextInt(3_000_000), link.block::release);
            }
            while (inFlight[0] == 32) {
                assertThat(link.events.isEmpty()).isFalse();
                link.events.fireNext();
            }
        }
        link.run();
        assertThat(inFlight[0]).isZero();
        assertThat(Arrays.equals(link.medium, model)).isEqualTo(payloads);
        return link;
    }

    @Test
    void splitsFallBetweenPages() {
        Link link = Link.started("driver.split-size=20k");
        link.time(request(Op.WRITE, 5, 100), request(Op.WRITE, 1005, 32));

        assertThat(link.commands)
                .containsExactly("WRITE 5+27", "WRITE 32+32", "WRITE 64+32", "WRITE 96+9", "WRITE 1005+32");
    }

    @Test
    void aGibibytePassesThroughTheSmallBufferAndATrimOfEverythingIsOneCommand() {
        Link link = new Link(false, "").start();
        Request write = request(Op.WRITE, 0, 1 << 21);
        link.time(write);
        assertThat(write.status()).isEqualTo(Status.OK);
        assertThat(link.commands).hasSize(8192);
        assertThat(link.counts()).containsEntry("driver.buffer_waits", 8188L);

        link.commands.clear();
        link.time(request(Op.TRIM, 0, Link.SECTORS), request(Op.FLUSH, -7, 9));
        assertThat(link.commands).containsExactly("TRIM 0+" + Link.SECTORS, "FLUSH 0+0");
    }

    @ParameterizedTest
    @CsvSource({
        "4193304, 1001, 0, OUT_OF_RANGE",
        "-1, 2, 0, OUT_OF_RANGE",
        "9223372036854775807, 2, 0, OUT_OF_RANGE",
        "0, -1, 0, INVALID",
        "0, 1000, 511999, INVALID",
        "0, 0, 0, OK"
    })
    void aRequestThatCannotBeDoneWholeSendsNothing(long sector, int lengthSectors, int dataBytes, Status status) {
        Link link = Link.started("");
        Request write = request(Op.WRITE, sector, lengthSectors).data(new byte[dataBytes], 0);
        link.time(write);

        assertThat(write.status()).isEqualTo(status);
        assertThat(link.commands).isEmpty();
    }

    @Test
    void oneFailedCommandFailsItsRequestAndLeaksNoOtherData() {
        Link link = Link.started("driver.split-size=8k");
        Arrays.fill(link.medium, (byte) 1);
        link.ending = command -> command.sector() == 16 ? Status.IO_ERROR : Status.OK;
        Request read = request(Op.READ, 0, 48).data(new byte[48 * 512], 0);
        link.time(read);

        assertThat(read.status()).isEqualTo(Status.IO_ERROR);
        assertThat(Arrays.copyOfRange(read.data(), 8192, 16_384)).containsOnly(0);

        link.time(request(Op.WRITE, 0, 16));
        assertThat(Arrays.copyOf(link.medium, 8192)).as("a write without data").containsOnly(0);
    }

    @Test
    void anAnswerToNoCommandIsDropped() {
        Link link = Link.started("");
        SharedMemory.DeviceSide device = link.block.device();
        new CompletionEntry(device.completionQueue(0)).at(1).write(77, StatusCode.OK, new Latency());
        device.setCompletionTail(0, 2);
        link.time(request(Op.READ, 0, 8));

        assertThat(link.counts()).containsEntry("driver.stray_completions", 1L);
    }

    @Test
    void theBootReadBringsTheFirstSectorsWithoutAQueue() {
        Link link = new Link(true, "driver.boot-size=64k");
        new SplittableRandom(1).nextBytes(link.medium);
        CRC32 expected = new CRC32();
        expected.update(link.medium, 0, 65_536);
        link.start();

        assertThat(link.started).isEqualTo("yes");
        assertThat(link.commands).containsExactly("READ 0+128");
        assertThat(link.counts()).as("identify alone").containsEntry("hil.commands", 1L);
        assertThat((long) link.gauges.get("driver.boot_crc32").getAsDouble()).isEqualTo(expected.getValue());
    }

    @Test
    void aBootReadThatCannotWorkSaysWhy() {
        assertThatThrownBy(() -> new Link(true, "driver.boot-size=1m"))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("driver.boot-size", "at most 524288");

        Link link = new Link(true, "driver.boot-size=8k");
        link.ending = command -> Status.IO_ERROR;
        assertThat(link.start().started).isEqualTo("yes");
        assertThat(link.gauges).containsOnlyKeys("driver.boot_failed");
    }
}

package dev.flashrig.firmware.api.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.layer.Latency;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Status;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Pins the bytes: a driver and a HIL of different releases must agree on them. */
class LayoutTest {
    private final ByteBuffer ring = ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN);

    private String secondEntry() {
        return HexFormat.of().formatHex(ring.array(), 32, 64);
    }

    @Test
    void submissionEntry() {
        Arrays.fill(ring.array(), (byte) 0x55);
        SubmissionEntry entry = new SubmissionEntry(ring)
                .at(1)
                .clear()
                .commandId(0xfe01)
                .opcode(Opcode.WRITE)
                .fua(true)
                .application(0xfd02)
                .startSector(0x1122334455L)
                .sectorCount(0x0100)
                .bufferIndex(7);

        assertThat(secondEntry())
                .isEqualTo("01fe" + "02" + "01" + "02fd" + "0000" + "5544332211000000" + "00010000" + "07000000"
                        + "0000000000000000");
        assertThat(entry.commandId()).isEqualTo(0xfe01);
        assertThat(entry.application()).isEqualTo(0xfd02);
        assertThat(entry.hasReservedBits()).isFalse();
        assertThat(ring.get(31)).isEqualTo((byte) 0x55);
    }

    @Test
    void completionEntry() {
        Latency sent = new Latency();
        sent.addBuffer(1);
        sent.addGcWait(2);
        sent.addNand(1L << 40);
        CompletionEntry entry = new CompletionEntry(ring).at(1);
        entry.write(0xfe01, StatusCode.READ_ONLY, sent);

        assertThat(secondEntry())
                .isEqualTo("01fe" + "0700" + "00000000" + "0100000000000000" + "0200000000000000" + "0000000000010000");
        Latency received = new Latency();
        entry.addLatencyTo(received);
        assertThat(received).usingRecursiveComparison().isEqualTo(sent);
    }

    @Test
    void identifyData() {
        byte[] buffer = new byte[1024];
        IdentifyData identity = new IdentifyData(buffer, 1);
        identity.write(1L << 33, 8192, Opcode.READ, Opcode.TRIM);

        assertThat(HexFormat.of().formatHex(buffer, 512, 528)).isEqualTo("0000000002000000" + "00200000" + "12000000");
        assertThat(IntStream.range(-1, 256).filter(identity::supports)).containsExactly(Opcode.READ, Opcode.TRIM);
    }

    @Test
    void operationsAndStatusesSurviveTheCrossing() {
        for (Op op : Op.values()) {
            assertThat(Opcode.toOp(Opcode.of(op))).isEqualTo(op);
        }
        for (Status status : EnumSet.complementOf(EnumSet.of(Status.POWER_LOST))) {
            assertThat(StatusCode.toStatus(StatusCode.of(status))).isEqualTo(status);
        }
        assertThat(StatusCode.toStatus(999)).isEqualTo(Status.IO_ERROR);
    }
}

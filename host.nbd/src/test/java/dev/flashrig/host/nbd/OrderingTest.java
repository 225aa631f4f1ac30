package dev.flashrig.host.nbd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Compares the disk with an array of bytes. */
class OrderingTest extends ServerFixture {
    private static final int SPAN_BYTES = 8192;

    private final byte[] model = new byte[SPAN_BYTES];
    private final SplittableRandom random = new SplittableRandom(7);

    @Test
    void overlappingCommandsTakeEffectInTheOrderTheyCame() throws IOException {
        verify = true;
        Client client = client();
        for (int round = 0; round < 150; round++) {
            Batch batch = new Batch(client);
            for (int i = 0; i < 40; i++) {
                int unit = random.nextBoolean() ? 512 : 1;
                int offset = random.nextInt(SPAN_BYTES / unit) * unit;
                batch.add(offset, Math.min(SPAN_BYTES - offset, random.nextInt(1, 2048 / unit) * unit));
            }
            batch.send();
            batch.check();
        }
        assertThat(statistic("verify", "checked")).isPositive();
        assertThat(statistic("verify", "mismatches")).isZero();
    }

    @Test
    void neighboursOnSeveralConnectionsKeepEachOthersBytesThroughPowerCuts() throws IOException {
        verify = true;
        fake.cutsPerThousand = 30;
        List<Client> clients = List.of(client(), client(), client());
        for (int round = 0; round < 150; round++) {
            List<Batch> batches = clients.stream().map(Batch::new).toList();
            for (int offset = 0, length; offset < SPAN_BYTES; offset += length) {
                length = Math.min(SPAN_BYTES - offset, random.nextInt(1, random.nextBoolean() ? 100 : 1500));
                batches.get(random.nextInt(batches.size())).add(offset, length);
            }
            for (Batch batch : batches) {
                batch.send();
            }
            for (Batch batch : batches) {
                batch.check();
            }
            assertThat(clients.get(0).read(0, SPAN_BYTES)).isEqualTo(model);
        }
        assertThat(statistic("nbd", "reissued_requests")).isGreaterThan(100);
        assertThat(statistic("host", "errors")).isZero();
        assertThat(statistic("verify", "mismatches")).isZero();
    }

    @Test
    void aRequestMayComeAByteAtATime() throws Exception {
        Client client = client();
        byte[] data = noise(1, 20);
        for (byte[] part : List.of(client.header(Client.WRITE, 0, 505, data.length), data)) {
            for (byte one : part) {
                client.put(new byte[] {one});
                server.call(() -> "a turn has passed");
            }
        }
        assertThat(client.reply().error()).isZero();
        assertThat(client.read(505, data.length)).isEqualTo(data);
    }

    /** Random commands that are sent in one piece. */
    private final class Batch {
        private final Client client;
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        private final Map<Long, byte[]> expected = new HashMap<>();

        Batch(Client client) {
            this.client = client;
        }

        void add(int offset, int length) {
            int type = List.of(Client.READ, Client.WRITE, Client.WRITE, Client.TRIM, Client.ZEROES)
                    .get(random.nextInt(5));
            int flags = type == Client.ZEROES && random.nextBoolean() ? Client.NO_HOLE : 0;
            bytes.writeBytes(client.header(type, flags, offset, length));
            expected.put(
                    client.lastCookie(),
                    Arrays.copyOfRange(model, offset, offset + (type == Client.READ ? length : 0)));
            if (type == Client.WRITE) {
                System.arraycopy(noise(random.nextLong(), length), 0, model, offset, length);
                bytes.write(model, offset, length);
            } else if (type != Client.READ) {
                Arrays.fill(model, offset, offset + length, (byte) 0);
            }
        }

        void send() throws IOException {
            client.put(bytes.toByteArray());
        }

        void check() throws IOException {
            while (!expected.isEmpty()) {
                Client.Reply reply = client.reply();
                assertThat(reply.error()).isZero();
                assertThat(reply.data().array()).isEqualTo(expected.remove(reply.cookie()));
            }
        }
    }
}

package dev.flashrig.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Settings;
import dev.flashrig.firmware.api.queue.StatusCode;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostInterfaceTest {
    private long nowNanos;
    private int doorbells;

    private HostInterface block(Map<String, String> given) {
        Settings settings = new Settings() {
            @Override
            public <T> T get(Option<T> option) {
                return option.parse(given.getOrDefault(option.key(), option.defaultText()));
            }
        };
        return new HostInterface(settings, 8192, () -> nowNanos, () -> doorbells++, () -> {});
    }

    /** The model counts entries without ever wrapping. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 8, 13})
    void theRingsCountLikeUnboundedQueuesThroughWrapsAndHolds(int entries) {
        HostInterface block = block(Map.of("shm.queue-entries", "" + entries));
        SplittableRandom random = new SplittableRandom(entries);
        int written = 0;
        int shown = 0;
        int fetched = 0;
        int answered = 0;
        int consumed = 0;
        boolean held = false;
        for (int step = 0; step < 20_000; step++) {
            int expectedDoorbells = doorbells;
            switch (random.nextInt(5)) {
                case 0 -> {
                    written += random.nextInt(entries - (written - fetched));
                    block.host().setSubmissionTail(0, written % entries);
                    expectedDoorbells += held ? 0 : 1;
                }
                case 1 -> {
                    fetched += random.nextInt(shown - fetched + 1);
                    block.device().setSubmissionHead(0, fetched % entries);
                }
                case 2 -> {
                    answered += random.nextInt(Math.min(fetched - answered + 1, entries - (answered - consumed)));
                    block.device().setCompletionTail(0, answered % entries);
                }
                case 3 -> {
                    expectedDoorbells += answered - consumed == entries - 1 ? 1 : 0;
                    consumed += random.nextInt(answered - consumed + 1);
                    block.host().setCompletionHead(0, consumed % entries);
                }
                default -> {
                    held = !held;
                    (held ? (Runnable) block::hold : (Runnable) block::release).run();
                    expectedDoorbells += held ? 0 : 1;
                }
            }
            shown = held ? shown : written;
            assertThat(block.device().submissionTail(0)).isEqualTo(shown % entries);
            assertThat(block.commandsInDevice()).isEqualTo(shown - answered);
            assertThat(doorbells).isEqualTo(expectedDoorbells);
        }
        assertThat(consumed).isGreaterThan(100 * entries);
    }

    @Test
    void aBootReadWaitsForTheReleaseAndCountsUntilItIsAnswered() {
        HostInterface block = block(Map.of());
        block.hold();
        block.host().requestBoot(4);
        assertThat(block.device().takeBootRequest()).isZero();
        assertThat(block.commandsInDevice()).isZero();

        block.release();
        assertThat(block.commandsInDevice()).isOne();
        assertThat(block.device().takeBootRequest()).isEqualTo(4);
        assertThat(block.commandsInDevice()).isOne();
        assertThat(block.host().bootStatus()).isEqualTo(-1);

        block.device().setBootStatus(StatusCode.OK);
        assertThat(block.commandsInDevice()).isZero();
        assertThat(block.host().bootStatus()).isEqualTo(StatusCode.OK);
    }

    /** A sector takes 512 ns in a bank, and the host's copy needs half of that bandwidth. */
    @ParameterizedTest
    @CsvSource({"1, 32768", "2, 10923", "8, 2185"})
    void theDeviceGetsWhatTheHostLeavesOfEachBank(int banks, long delayNanos) {
        HostInterface block = block(Map.of("shm.banks", "" + banks, "shm.bank-mb-s", "1000"));
        block.host().occupyBanks(0, 512, 2 * 512 * 512);

        // 64 x 512 ns x p / (1 - p), with p = 0.5 / banks.
        assertThat(block.device().bankDelayNanos(512, 64)).isEqualTo(delayNanos);
        nowNanos = 2 * 512 * 512;
        assertThat(block.device().bankDelayNanos(512, 64)).isZero();
    }

    @Test
    void onlySharedBanksConflictAndOnlyUntilTheHostIsDone() {
        HostInterface block = block(Map.of("shm.bank-mb-s", "1000"));
        block.host().occupyBanks(7, 2, 100);

        assertThat(block.device().bankDelayNanos(1, 6)).isZero();
        assertThat(block.device().bankDelayNanos(16, 1)).isEqualTo(100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"4k", "9000"})
    void aDataBufferThatCannotWorkIsRefused(String size) {
        assertThatThrownBy(() -> block(Map.of("shm.db-size", size)))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("shm.db-size", "at least 8192");
    }
}

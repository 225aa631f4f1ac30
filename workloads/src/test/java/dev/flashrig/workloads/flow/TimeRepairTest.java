package dev.flashrig.workloads.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeRepairTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            50 51 53                         | 0 1 3       |
            50 53 52 54                      | 0 3 3 4     | ran backwards in 1 record
            4290 4294 1 3                    | 0 4 4 6     | wrapped or restarted 1 time
            0 2 4 0 2                        | 0 2 4 4 6   | wrapped or restarted 1 time
            5 6 1400000000 1400000002        | 0 1 1 3     | jumped by more than 30 days 1 time
            5 6 1400000000 8                 | 0 1 1 3     | jumped
            9000 9001 0 9003                 | 0 1 1 3     | restarted 1 time
            0 86400                          | 0 86400     |
            """)
    void repairsSeconds(String raw, String expected, String warning) {
        TimeRepair repair = new TimeRepair();
        String repaired = Arrays.stream(raw.split(" "))
                .map(seconds -> "" + repair.repair(Long.parseLong(seconds) * 1_000_000_000) / 1_000_000_000)
                .collect(Collectors.joining(" "));
        assertThat(repaired).isEqualTo(expected);
        if (warning == null) {
            assertThat(repair.warning()).isEmpty();
        } else {
            assertThat(repair.warning().orElseThrow()).contains(warning);
        }
    }

    @Test
    void neverRunsBackwardsOrOverflows() {
        SplittableRandom random = new SplittableRandom(1);
        TimeRepair repair = new TimeRepair();
        long raw = 0;
        long last = 0;
        for (int i = 0; i < 300_000; i++) {
            raw += random.nextLong() >> random.nextInt(64);
            long now = repair.repair(raw);
            assertThat(now - last).isBetween(0L, TimeUnit.DAYS.toNanos(30));
            last = now;
        }
    }
}

package dev.flashrig.launcher.device;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.launcher.fixtures.Allocation;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Once pools and tables have grown, the data path allocates nothing, garbage collection and checkpoints included. */
class AllocationIT {
    private static final int REQUESTS = 20_000;

    @ParameterizedTest
    @ValueSource(
            strings = {"ftl=page", "ftl=dftl", "wbuf=paper", "ftl.unit-size=1k ftl.placement=sepbit", "cache.pages=64"})
    void aRequestAllocatesNothing(String settings) {

        try (PageHost host = new PageHost("tiny", settings)) {
            host.fill();
            SplittableRandom random = new SplittableRandom(1);
            long least = Long.MAX_VALUE;
            // A pool still grows now and then, at a new record of work in flight; a steady leak would be in every
            // round.
            for (int round = 0; round < 20 && least > 0; round++) {
                least = Math.min(least, Allocation.bytesDuring(() -> {
                    for (int i = 0; i < REQUESTS; i++) {
                        host.send(i % 50 == 0 ? Op.TRIM : i % 3 == 0 ? Op.READ : Op.WRITE, random.nextInt(host.pages));
                    }
                }));
            }
            assertThat(least).isZero();
            assertThat(host.count("gc.moved_units")).isPositive();
        }
    }
}

package dev.flashrig.policies.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.hardware.NandOp;
import dev.flashrig.firmware.api.policy.Scheduler;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadFirstSchedulerTest {
    /** A host program, a background read, and then the youngest command. */
    private record Offer(int die, NandOp youngest) implements Scheduler.Waiting {
        @Override
        public int count() {
            return 3;
        }

        @Override
        public NandOp op(int index) {
            return List.of(NandOp.PROGRAM, NandOp.READ, youngest).get(index);
        }

        @Override
        public boolean isBackground(int index) {
            return index == 1;
        }

        @Override
        public long waitedNanos(int index) {
            return 3L - index;
        }
    }

    @Test
    void onlyAHostReadPassesOlderCommands() {
        Scheduler scheduler = new ReadFirstScheduler(2);
        assertThat(scheduler.next(new Offer(0, NandOp.ERASE))).isZero();
        assertThat(scheduler.next(new Offer(0, NandOp.READ))).isEqualTo(2);
    }

    @Test
    void eachDieServesItsOldestCommandAfterABurst() {
        Scheduler scheduler = new ReadFirstScheduler(2);
        assertThat(IntStream.of(0, 0, 5, 0, 5, 5, 0).map(die -> scheduler.next(new Offer(die, NandOp.READ))))
                .containsExactly(2, 2, 2, 0, 2, 0, 2);
    }
}

package dev.flashrig.firmware.wbuf.paper;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.layer.Request;
import dev.flashrig.firmware.api.layer.Status;
import dev.flashrig.firmware.wbuf.Bench;
import dev.flashrig.firmware.wbuf.ModelCheck;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PaperBufferTest {
    private static final int PAGE = 8192;
    private static final int SECTORS = PAGE / Geometry.SECTOR_BYTES;

    private static Bench bench(String... settings) {
        return new Bench(new PaperFactory(), PAGE, 1024, true, 1, settings);
    }

    private static byte[] filled(int sectors, int value) {
        byte[] data = new byte[sectors * Geometry.SECTOR_BYTES];
        Arrays.fill(data, (byte) value);
        return data;
    }

    @ParameterizedTest
    @CsvSource({"2048,4,8,0", "2048,1,0,0", "2048,4,0,0.1", "8192,8,32,0.05", "512,3,2,0", "65536,2,0,0.02"})
    void keepsEveryAcknowledgedSectorThroughCutsAndErrors(int pageBytes, int entries, int shadow, double failureRate) {
        for (int seed = 0; seed < (pageBytes > PAGE ? 1 : 4); seed++) {
            Bench bench = new Bench(
                    new PaperFactory(), pageBytes, 20, true, seed, "wbuf.entries=" + entries, "wbuf.shadow=" + shadow);
            new ModelCheck(bench, seed).run(pageBytes > PAGE ? 15 : 60, failureRate);
        }
    }

    @Test
    void countsTheSameAtAnyDepthAndWithoutPayloads() {
        Set<Map<String, Long>> results = new HashSet<>();
        for (int variant = 0; variant < 4; variant++) {
            Bench bench = new Bench(new PaperFactory(), PAGE, 64, variant < 2, variant);
            SplittableRandom random = new SplittableRandom(5);
            long pagesIn = 0;
            for (int count = 0; count < 1000; count++) {
                Request write = new Request().set(Op.WRITE, random.nextInt(50 * SECTORS), 1 + random.nextInt(40));
                pagesIn += (write.endSector() - 1) / SECTORS - write.sector() / SECTORS + 1;
                bench.stage().submit(write.data(bench.newPayload(3 * PAGE), 0).then(done -> {}));
                if (variant % 2 == 0) {
                    bench.settle();
                }
            }
            bench.settle();
            assertThat(bench.references()).isEqualTo(pagesIn);
            Map<String, Long> counts = bench.counts();
            assertThat(bench.pageWritesOut()).isEqualTo(pagesIn - counts.get("wbuf.hits"));
            results.add(counts);
        }
        assertThat(results).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void promotesAfterTheGivenHitsEvenAcrossCuts(int hits) {
        Bench bench = bench("wbuf.promote-after=" + hits);
        for (int write = 0; write < 10; write++) {
            bench.write(0, filled(1, write));
            bench.cutPower();
        }
        assertThat(bench.ftl.pageWrites()).isEqualTo(hits);
    }

    @ParameterizedTest
    @CsvSource({
        "d9d505f920a163d700000001, true, 0",
        "000000000000000000000000123456780000000500000200" + "00001000, true, 0",
        "377f0682002de218, true, 0",
        "377f0683002de218, true, 0",
        "377f0682002de219, true, 1",
        "000000000000000000000000123456780000000500000201" + "00001000, true, 1",
        "00, true, 1",
        "d9d505f920a163d700000001, false, 1"
    })
    void admitsAHeaderAtItsFirstWrite(String hex, boolean detects, int pageWrites) {
        Bench bench = bench("wbuf.detect-headers=" + detects);
        byte[] header = java.util.HexFormat.of().parseHex(hex);
        byte[] data = new byte[PAGE];
        System.arraycopy(header, 0, data, PAGE / 2, header.length);
        bench.write(0, data);
        assertThat(bench.ftl.pageWrites()).isEqualTo(pageWrites);
    }

    @ParameterizedTest
    @CsvSource({"32,64", "0,6"})
    void runsTheProgramsOfABigWriteInParallel(int shadow, int atLeast) {
        Bench bench = bench("wbuf.shadow=" + shadow);
        bench.write(0, filled(64 * SECTORS, 1));
        assertThat(bench.ftl.mostPagesInFlight()).isGreaterThanOrEqualTo(atLeast);
    }

    @Test
    void evictsAPageWithHolesInOneWriteAndChargesTheWait() {
        Bench bench = bench("wbuf.shadow=0", "wbuf.entries=1");
        bench.write(1, filled(1, 1));
        bench.write(5, filled(1, 2));
        Request evicting = new Request().set(Op.WRITE, SECTORS, 1).data(filled(1, 3), 0);
        bench.run(evicting);
        assertThat(bench.ftl.pageWrites()).isEqualTo(1);
        assertThat(evicting.latency().bufferNanos()).isPositive().isEqualTo(bench.nowNanos());
    }

    @Test
    void staysReadableAndRefusesWritesOnWornOutFlash() {
        Bench bench = bench("wbuf.shadow=0", "wbuf.entries=1");
        bench.write(0, filled(2, 7));
        bench.ftl.fail(Status.READ_ONLY, 1, 0);
        assertThat(bench.write(SECTORS, filled(1, 8))).isEqualTo(Status.READ_ONLY);
        assertThat(bench.write(0, filled(1, 9))).isEqualTo(Status.READ_ONLY);
        assertThat(bench.suspend()).isFalse();
        bench.cutPower();
        assertThat(bench.read(0, 2)).isEqualTo(filled(2, 7));
    }

    @Test
    void fitsSixtyFourKibibytesOfDataAndTwoOfTags() {
        assertThat(bench().sramBytes()).isBetween(64 * 1024, 66 * 1024);
        assertThat(bench("wbuf.entries=0").sramBytes()).isZero();
    }
}

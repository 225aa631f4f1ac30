package dev.flashrig.launcher.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flashrig.launcher.fixtures.Outside;
import dev.flashrig.launcher.fixtures.Result;
import dev.flashrig.launcher.fixtures.SharedRig;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CachePapersIT {
    @Test
    void nvramCacheUsesTheTraceThatItIsGiven() {
        Result result = SharedRig.runLine(
                        "reproduce nvram-cache --json --trace", Outside.shared("traces/spc/Financial1_mini.spc"))
                .succeeded();
        assertThat(result.rows("0.claims"))
                .hasSize(6)
                .allSatisfy(claim -> assertThat(claim).containsEntry("workload", "Financial1_mini.spc"));
    }

    @Test
    void aMissingTraceIsBadInput(@TempDir Path folder) {
        SharedRig.runLine("reproduce nvram-cache --trace", folder.resolve("absent.csv"))
                .refused("absent.csv");
    }

    @Tag("soak")
    @ParameterizedTest
    @CsvSource({
        "rrr-lru, 4, RRR-LRU beats LRU",
        "nvram-cache, 6, MIN+ saves accesses",
        "bottom-most, 7, It overlaps more DMA"
    })
    void eachPaperJudgesItsClaims(String paper, int claims, String oneThatHolds) {
        assertThat(SharedRig.run("reproduce", paper, "--json").succeeded().rows("0.claims"))
                .hasSize(claims)
                .filteredOn(claim -> claim.get("claim").toString().startsWith(oneThatHolds))
                .singleElement()
                .satisfies(claim -> assertThat(claim).containsEntry("verdict", "holds"));
    }
}

package dev.flashrig.firmware.ftl;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.policy.GcPolicy;
import dev.flashrig.firmware.api.policy.PlacementPolicy;
import dev.flashrig.firmware.api.policy.WearPolicy;
import java.util.List;

/** The options and slots that both FTLs have. */
final class FtlOptions {
    static final Option<String> GC =
            Option.slot("ftl.gc", GcPolicy.Factory.class, "greedy", "Chooses the block to collect.");
    static final Option<String> PLACEMENT =
            Option.slot("ftl.placement", PlacementPolicy.Factory.class, "gc-apart", "Sorts writes into streams.");
    static final Option<String> WEAR =
            Option.slot("ftl.wear", WearPolicy.Factory.class, "dynamic", "Levels the wear of the blocks.");
    static final Option<Long> UNIT_SIZE = Option.size(
            "ftl.unit-size",
            "0",
            0,
            1 << 16,
            "What one map entry covers: a page (0), or a half, quarter or eighth of one.");
    static final Option<Long> PACK_WAIT = Option.duration(
            "ftl.pack-wait", "20us", "How long a unit smaller than a page waits for others to share the page.");
    static final Option<Integer> CHECKPOINT_PAGES = Option.count(
            "ftl.checkpoint-pages",
            16_384,
            1,
            Integer.MAX_VALUE,
            "The fewest programs between two checkpoints of the map.");
    static final Option<Boolean> BACKGROUND_GC =
            Option.flag("ftl.background-gc", true, "Whether to collect ahead of need while the host is idle.");

    static final List<Option<?>> ALL =
            List.of(GC, PLACEMENT, WEAR, UNIT_SIZE, PACK_WAIT, CHECKPOINT_PAGES, BACKGROUND_GC);

    private FtlOptions() {}
}

package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.hardware.Region;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.policy.FrameSpace;
import dev.flashrig.firmware.api.policy.Replacement;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.List;

/** The options that the buffers share. They give each the same SRAM, so that the buffers can be compared. */
public final class BufferOptions {
    /** The size of the buffer. */
    public static final Option<Integer> ENTRIES =
            Option.count("wbuf.entries", 8, 0, 8192, "Flash pages of SRAM for the write buffer; 0 turns it off");

    static final Option<Integer> SHADOW = Option.count(
            "wbuf.shadow", 32, 0, 65_536, "Addresses in the shadow tag; 0 admits every write to the buffer");
    static final Option<Integer> JOURNAL =
            Option.count("wbuf.journal", 32, 0, 65_536, "Addresses in the journal header buffer; 0 ignores hints");
    static final Option<Integer> PROMOTE_AFTER =
            Option.count("wbuf.promote-after", 1, 1, 3, "Hits in the shadow tag that admit a page to the buffer");
    static final Option<Boolean> DETECT_HEADERS = Option.flag(
            "wbuf.detect-headers", false, "Recognise SQLite journal and WAL headers from their bytes, without a hint");
    private static final Option<String> POLICY =
            Option.slot("wbuf.policy", ReplacementPolicy.Factory.class, "lru", "What the write buffer evicts");

    /** All of them. */
    public static final List<Option<?>> ALL = List.of(ENTRIES, SHADOW, JOURNAL, PROMOTE_AFTER, DETECT_HEADERS, POLICY);

    private BufferOptions() {}

    /** Claims what the paper's design needs: a page and a tag for each entry, then the tags of {@link Admission}. */
    public static Region claimSram(LayerContext context, String layout) {
        int entryBytes = context.geometry().pageBytes() + frameTagBytes(context.geometry());
        Region sram = context.nonVolatile(layout, context.get(ENTRIES) * entryBytes + Admission.sizeBytes(context));
        context.gauge("wbuf.sram_bytes", sram::sizeBytes);
        return sram;
    }

    /** The size of the tag of a whole page: 16 bytes, and a bit for each sector. */
    public static int frameTagBytes(Geometry geometry) {
        return 16 + (geometry.sectorsPerPage() + Long.SIZE - 1) / Long.SIZE * Long.BYTES;
    }

    /** Fills the {@code wbuf.policy} slot, which must hear of every page write exactly once. */
    public static Replacement policy(LayerContext context) {
        return context.replacement(
                POLICY,
                FrameSpace.of(context.get(ENTRIES))
                        .withBypass()
                        .withHostPages(context.geometry().pageBytes(), true));
    }
}

package dev.flashrig.firmware.wbuf.paper;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Stage;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import dev.flashrig.firmware.wbuf.SramBudget;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Publishes {@code wbuf=paper}. */
@Component
@Plugin(name = "paper", description = "Whole pages in SRAM, admitted by a shadow tag and journal-header hints")
public final class PaperFactory implements Stage.Factory {
    static final Option<Integer> SHADOW = Option.count(
            "wbuf.shadow", 32, 0, 65_536, "Addresses in the shadow tag; 0 admits every write to the buffer");
    static final Option<Integer> JOURNAL =
            Option.count("wbuf.journal", 32, 0, 65_536, "Addresses in the journal header buffer; 0 ignores hints");
    static final Option<Integer> PROMOTE_AFTER =
            Option.count("wbuf.promote-after", 1, 1, 3, "Hits in the shadow tag that admit a page to the buffer");
    static final Option<Boolean> DETECT_HEADERS = Option.flag(
            "wbuf.detect-headers", false, "Recognise SQLite journal and WAL headers from their bytes, without a hint");
    static final Option<String> POLICY =
            Option.slot("wbuf.policy", ReplacementPolicy.Factory.class, "lru", "What the write buffer evicts");

    @Override
    public List<Option<?>> options() {
        return List.of(SramBudget.ENTRIES, SHADOW, JOURNAL, PROMOTE_AFTER, DETECT_HEADERS, POLICY);
    }

    @Override
    public Stage create(LayerContext context, Port below) {
        return context.get(SramBudget.ENTRIES) == 0 ? below::submit : new PaperBuffer(context, below);
    }
}

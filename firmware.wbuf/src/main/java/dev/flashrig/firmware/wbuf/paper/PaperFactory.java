package dev.flashrig.firmware.wbuf.paper;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Stage;
import dev.flashrig.firmware.wbuf.BufferOptions;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Publishes {@code wbuf=paper}. */
@Component
@Plugin(name = "paper", description = "Whole pages in SRAM, admitted by a shadow tag and journal-header hints")
public final class PaperFactory implements Stage.Factory {
    @Override
    public List<Option<?>> options() {
        return BufferOptions.ALL;
    }

    @Override
    public Stage create(LayerContext context, Port below) {
        return context.get(BufferOptions.ENTRIES) == 0 ? below::submit : new PaperBuffer(context, below);
    }
}

package dev.flashrig.firmware.wbuf.delta;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.firmware.api.layer.Stage;
import dev.flashrig.firmware.wbuf.BufferOptions;
import dev.flashrig.firmware.wbuf.paper.PaperFactory;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Publishes {@code wbuf=delta}. */
@Component
@Plugin(name = "delta", description = "Compressed differences against flash, so that hundreds of pages fit the SRAM")
public final class DeltaFactory implements Stage.Factory {
    static final Option<Long> PAGE_TIME = Option.duration(
            "delta.page-time", "10us", "Controller time to scan, decode or move one page's worth of bytes");

    // Choosing a victim and closing a gap both take time in proportion to the SRAM.
    private static final int MOST_SRAM_BYTES = 2 << 20;
    private static final int LARGEST_PAGE_BYTES = 64 << 10;

    @Override
    public List<Option<?>> options() {
        return Stream.concat(BufferOptions.ALL.stream(), Stream.of(PAGE_TIME)).toList();
    }

    @Override
    public Stage create(LayerContext context, Port below) {
        int entries = context.get(BufferOptions.ENTRIES);
        int pageBytes = context.geometry().pageBytes();
        if (pageBytes > LARGEST_PAGE_BYTES) {
            throw new InputException(
                    "wbuf=delta takes pages of at most 64 KiB: lower nand.page-size, or use wbuf=paper");
        }
        if (entries > MOST_SRAM_BYTES / pageBytes) {
            throw new InputException("wbuf.entries=" + entries + ": wbuf=delta manages at most 2 MiB, which is "
                    + MOST_SRAM_BYTES / pageBytes + " entries");
        }
        // With no bytes to look at, every page is incompressible, and those are the paper's business.
        return entries == 0 || !context.hasPayloads()
                ? new PaperFactory().create(context, below)
                : new DeltaBuffer(context, below);
    }
}

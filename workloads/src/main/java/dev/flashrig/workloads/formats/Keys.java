package dev.flashrig.workloads.formats;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.trace.TraceFormat;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The plainest cache trace. */
@Component
@Plugin(name = "keys", description = "One page number a line, each a read of 4 KiB")
public final class Keys implements TraceFormat.Factory {
    private static final int PAGE_BYTES = 4096;

    @Override
    public List<String> columns() {
        return List.of("page (4 KiB)");
    }

    @Override
    public int pageBytes() {
        return PAGE_BYTES;
    }

    @Override
    public TraceFormat create() {
        return (line, records) -> {
            line.expectSize(1, 1);
            records.add(Op.READ, line.bytes(0, PAGE_BYTES), PAGE_BYTES);
        };
    }
}

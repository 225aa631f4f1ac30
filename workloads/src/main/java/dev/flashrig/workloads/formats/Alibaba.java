package dev.flashrig.workloads.formats;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.Op;
import dev.flashrig.firmware.api.trace.TraceFormat;
import java.time.Duration;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The Alibaba block traces of 2020. */
@Component
@Plugin(name = "alibaba", description = "Alibaba cloud block traces")
public final class Alibaba implements TraceFormat.Factory {

    @Override
    public List<String> columns() {
        return List.of("device_id", "opcode", "offset (B)", "length (B)", "timestamp");
    }

    @Override
    public List<Duration> timeUnits() {
        return List.of(Duration.ofNanos(1000));
    }

    @Override
    public TraceFormat create() {
        return (line, records) -> {
            line.expectSize(5, 5);
            Op op = line.op(1);
            line.number(0);
            records.time(line.timeNanos(4)).volume(0, 0).add(op, line.bytes(2, 1), line.bytes(3, 1));
        };
    }
}

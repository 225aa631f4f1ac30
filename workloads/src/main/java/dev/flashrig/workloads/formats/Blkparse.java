package dev.flashrig.workloads.formats;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.firmware.api.trace.Line;
import dev.flashrig.firmware.api.trace.TraceFormat;
import java.time.Duration;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The default output of {@code blkparse}. Its summary, its messages and commands without a range are passed over. */
@Component
@Plugin(name = "blkparse", description = "blkparse's default text; counts D events, else Q, else C")
public final class Blkparse implements TraceFormat.Factory {

    @Override
    public List<String> columns() {
        return List.of(
                "device", "cpu", "sequence", "time", "pid", "action", "RWBS", "start (sectors)", "+", "size (sectors)");
    }

    @Override
    public List<Duration> timeUnits() {
        return List.of(Duration.ofSeconds(1));
    }

    @Override
    public TraceFormat create() {
        return (line, records) -> {
            if (!isEvent(line)) {
                return;
            }
            line.expectSize(7, Integer.MAX_VALUE);
            long timeNanos = line.timeNanos(3);
            int level = BlockEvents.level(line, 5);
            if (level < 0) {
                return;
            }
            records.time(timeNanos).volume(0, 0).fallback(level);
            boolean hasRange = line.is(8, "+");
            if (!hasRange && line.charAt(line.size() - 1, line.length(line.size() - 1) - 1) != ']') {
                throw line.expected(8, "'+' between the sector and the size, or a process in square brackets");
            }
            long lengthBytes = hasRange ? line.bytes(9, Geometry.SECTOR_BYTES) : 0;
            BlockEvents.add(line, 6, lengthBytes == 0 ? 0 : line.bytes(7, Geometry.SECTOR_BYTES), lengthBytes, records);
        };
    }

    /** An event starts with its device, as in {@code 8,16}. One that has lost it still has the plus of its range. */
    private static boolean isEvent(Line line) {
        int digits = 0;
        while (Character.isDigit(line.charAt(0, digits))) {
            digits++;
        }
        if (digits > 0 && line.charAt(0, digits) == ',') {
            return true;
        }
        for (int cell = 0; cell < line.size(); cell++) {
            if (line.is(cell, "+")) {
                throw line.expected(0, "a device such as 8,16");
            }
        }
        return false;
    }
}

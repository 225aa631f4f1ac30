package dev.flashrig.firmware.api.trace;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.PluginFactory;
import java.time.Duration;
import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** Reads the lines of one pass over a text trace, in order and on one thread. It may keep state between them. */
@ConsumerType
@FunctionalInterface
public interface TraceFormat {
    /**
     * Adds the line's records; a line that holds no request adds none.
     *
     * <p>Be strict, because detection tries every format on the start of the file and keeps those that can read it.
     *
     * @throws InputException saying what was expected; the line's records are then dropped
     */
    void read(Line line, Records records);

    /** The service that a format publishes. Formats are not part of a device, so {@link #options} is not consulted. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the reader for one pass. */
        TraceFormat create();

        /**
         * The columns in order, for messages and headers. A unit follows in parentheses, as in {@code offset (B)} or
         * {@code size (sectors)}, and an optional column is in square brackets. If a file's header names all the others,
         * its cells are put in this order before the format sees them.
         */
        List<String> columns();

        /** The unit for {@link Line#timeNanos}. Of several, flashrig takes the one that the trace's pace bears out. */
        default List<Duration> timeUnits() {
            return List.of(Duration.ofNanos(1));
        }

        /** For a trace of page numbers, the bytes that stand for one page; 0 for a trace of ranges. */
        default int pageBytes() {
            return 0;
        }
    }
}

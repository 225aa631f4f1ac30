package dev.flashrig.workloads;

import dev.flashrig.firmware.api.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.osgi.annotation.versioning.ProviderType;

/** The service behind {@code trace info} and {@code trace convert}. Bad input throws {@link InputException}. */
@ProviderType
public interface TraceTools {
    /**
     * What a tool found or did.
     *
     * @param facts a tree of maps, lists, strings, numbers and booleans
     */
    record Outcome(Map<String, Object> facts, List<String> notes, List<String> warnings) {}

    /**
     * What to convert a trace to.
     *
     * @param file the result; {@code -} is standard output
     * @param format {@code native} or {@code fio-iolog}
     * @param fioFile the file or device that fio is to use; further volumes get a dot and their number after it
     * @param capacityBytes a capacity to fit the addresses to, or 0 to keep them
     */
    record Conversion(Path file, String format, String fioFile, long capacityBytes) {}

    /** Counts and measures a trace, in one pass and in bounded memory. The listener hears how many records are done. */
    Outcome describe(Path file, TraceOptions options, LongConsumer progress);

    /** Writes a trace in another format. If that fails, a file that was there before stays as it was. */
    Outcome convert(Path file, TraceOptions options, Conversion conversion);
}

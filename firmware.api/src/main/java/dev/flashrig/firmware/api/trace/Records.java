package dev.flashrig.firmware.api.trace;

import dev.flashrig.firmware.api.layer.Op;
import org.osgi.annotation.versioning.ProviderType;

/** Takes the records of one line. What the other methods set holds for all of that line's records. */
@ProviderType
public interface Records {
    /** Adds a record; a line may have up to 8. A flush's range is ignored, and any other record of no length is dropped. */
    void add(Op op, long offsetBytes, long lengthBytes);

    /** Sets the time, from any origin. Without it the line has the time of the one before. */
    Records time(long nanos);

    /** Says that these cells, both included, name the volume. */
    Records volume(int firstCell, int lastCell);

    /** Sets the application, from 0, the default, to 65,535. */
    Records application(long application);

    /**
     * For traces that show one request at several stages: only the lines of the lowest level that has a read or write
     * anywhere in the trace are used. The default is 0.
     */
    Records fallbackLevel(int level);

    /** Tells detection that the line can be read but is unusual. A format is not chosen if most lines are. */
    Records unlikely();
}

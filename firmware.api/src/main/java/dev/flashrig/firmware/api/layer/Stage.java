package dev.flashrig.firmware.api.layer;

import dev.flashrig.firmware.api.PluginFactory;
import dev.flashrig.firmware.api.hardware.Region;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A module between the HIL and the FTL, such as a write buffer. Stages stack in any order: {@code wbuf=a,b} puts
 * {@code a} above {@code b}.
 *
 * <p>The smallest stage is {@code request -> below.submit(request)}. One that holds data keeps it in a
 * {@link Region}, because a completed write must survive a power cut.
 */
@ConsumerType
@FunctionalInterface
public interface Stage extends Layer, Port {
    /**
     * The number of pages with data that the stage has not yet written to the layer below. The statistics count them as
     * still to be written, and as lost if the capacitor fails.
     */
    default long bufferedPages() {
        return 0;
    }

    /** Publishes a stage for the {@code wbuf} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the stage for one device. It submits nothing before it is started. */
        Stage create(LayerContext context, Port below);
    }
}

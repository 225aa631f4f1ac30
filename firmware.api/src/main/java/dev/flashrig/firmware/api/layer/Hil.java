package dev.flashrig.firmware.api.layer;

import dev.flashrig.firmware.api.PluginFactory;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The host interface layer: it turns SQ entries into requests, and their completions into CQ entries. The host may be
 * buggy, so it checks every entry. Its position in the queues is in their registers, so it has nothing to hand over.
 */
@ConsumerType
public interface Hil extends Layer {
    /** The host has written a doorbell or the boot register. This is called from an event of its own. */
    void doorbell();

    /** Publishes a HIL for the {@code hil} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the HIL for one device. */
        Hil create(LayerContext context, SharedMemory.DeviceSide memory, Port below);
    }
}

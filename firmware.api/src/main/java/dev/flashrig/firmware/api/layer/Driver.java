package dev.flashrig.firmware.api.layer;

import dev.flashrig.firmware.api.PluginFactory;
import dev.flashrig.firmware.api.hardware.SharedMemory;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The host's driver: it turns requests of any size into commands in shared memory.
 *
 * <p>It has no slot and is never swapped. A device is opened with the plugin named {@code standard}.
 */
@ConsumerType
public interface Driver extends Layer, Port {
    /** The device has raised its interrupt. This is called from an event of its own. */
    void interrupt();

    /** Publishes a driver. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the driver for one device. */
        Driver create(LayerContext context, SharedMemory.HostSide memory);
    }
}

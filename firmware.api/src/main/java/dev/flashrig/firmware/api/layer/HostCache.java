package dev.flashrig.firmware.api.layer;

import dev.flashrig.firmware.api.PluginFactory;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publishes the host's buffer cache: a {@link Stage} in front of the driver. Unlike a stage in the device it may hold
 * completed writes in volatile memory, until a flush or unless they ask for forced unit access.
 */
@ConsumerType
public interface HostCache extends PluginFactory {
    /** Creates the cache for one device, or nothing if the options turn it off. */
    Optional<Stage> create(LayerContext context, Port driver);
}

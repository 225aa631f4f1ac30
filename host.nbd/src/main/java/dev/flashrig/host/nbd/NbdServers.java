package dev.flashrig.host.nbd;

import dev.flashrig.controller.Device;
import java.io.IOException;
import org.osgi.annotation.versioning.ProviderType;

/** Creates servers. Any thread may call it. */
@ProviderType
public interface NbdServers {
    /** Prepares to serve a device that has payloads. The caller still owns the device and the listener. */
    NbdServer create(Device device, Listener listener, ServerOptions options) throws IOException;
}

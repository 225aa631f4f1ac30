package dev.flashrig.host.nbd.loop;

import dev.flashrig.controller.Device;
import dev.flashrig.host.nbd.Listener;
import dev.flashrig.host.nbd.NbdServer;
import dev.flashrig.host.nbd.NbdServers;
import dev.flashrig.host.nbd.ServerOptions;
import java.io.IOException;
import org.osgi.service.component.annotations.Component;

/** Publishes the server. */
@Component
public final class ServerService implements NbdServers {
    @Override
    public NbdServer create(Device device, Listener listener, ServerOptions options) throws IOException {
        if (!device.hasPayloads()) {
            throw new IllegalArgumentException("a device without payloads cannot be a disk");
        }
        return new ServerLoop(device, listener, options);
    }
}

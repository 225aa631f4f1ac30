package dev.flashrig.firmware.api.layer;

import dev.flashrig.firmware.api.PluginFactory;
import dev.flashrig.firmware.api.hardware.Nand;
import dev.flashrig.firmware.api.hardware.NandCommand;
import org.osgi.annotation.versioning.ConsumerType;

/** The flash interface layer: it queues NAND commands for dies and channels, and gives each its time. */
@ConsumerType
public interface Fil extends Layer {
    /** Takes a command under the contract of {@link Flash#submit}. */
    void submit(NandCommand command);

    /** Publishes a FIL for the {@code fil} slot. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /**
         * Creates the FIL for one device.
         *
         * @param above hears of each command after {@link NandCommand#end}, and tells the command's own listener
         */
        Fil create(LayerContext context, Nand nand, NandCommand.Listener above);
    }
}

package dev.flashrig.controller.service;

import dev.flashrig.controller.Device;
import dev.flashrig.controller.DeviceSpec;
import dev.flashrig.controller.assembly.AssembledDevice;
import dev.flashrig.controller.assembly.Watchdog;
import dev.flashrig.controller.catalog.Catalog;
import dev.flashrig.controller.catalog.Kind;
import dev.flashrig.controller.config.Configuration;
import dev.flashrig.controller.config.DeviceOptions;
import dev.flashrig.controller.config.Resolver;
import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.hardware.Storage;
import dev.flashrig.hardware.Storages;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Opens a device on an image, whose own configuration may differ from the one asked for. */
record ImageOpener(Catalog catalog, Resolver resolver, Watchdog watchdog, DeviceSpec spec, Path image) {
    Device open() {
        Optional<Map<String, String>> stored = Storages.storedConfiguration(image);
        Configuration wanted = resolver.resolve(spec, stored);
        requireModules(wanted, ", or choose another with --set");
        Storage storage = Storages.image(image, wanted, spec.seed());
        try {
            if (stored.isPresent()) {
                takeOver(new Configuration(catalog, stored.get()), wanted, storage);
            }
            return assemble(wanted, storage);
        } catch (RuntimeException | Error e) {
            storage.close();
            throw e;
        }
    }

    /** Only the firmware that was running when the image was left can read its SRAM, so that firmware empties it first. */
    private void takeOver(Configuration stored, Configuration wanted, Storage storage) {
        Geometry geometry = storage.geometry();
        if (DeviceOptions.capacitySectors(stored, geometry) != DeviceOptions.capacitySectors(wanted, geometry)) {
            Option<?> option = DeviceOptions.OVERPROVISION;
            throw new InputException(image + " was made with " + option.key() + "=" + stored.text(option) + ", not "
                    + wanted.text(option) + "; leave the option out or use another image");
        }
        if (storage.hasRegions() && !stored.effective().equals(wanted.effective())) {
            requireModules(stored, ", because only it can read the data that is still in the image's SRAM");
            if (!assemble(stored, storage).shutDown()) {
                throw new InputException(
                        image
                                + " has buffered data that cannot be written to its flash; open it without changing its options");
            }
        }
    }

    /** A missing policy gives way to the default, but a missing module may be the only one that understands the data. */
    private void requireModules(Configuration configuration, String advice) {
        for (Option<?> slot : DeviceOptions.MODULE_SLOTS) {
            for (String name : DeviceOptions.names(slot, configuration.text(slot))) {
                if (catalog.find(Kind.of(slot), name).isEmpty()) {
                    throw new InputException(image + " last ran with " + slot.key() + "=" + name
                            + ", which is not installed; load it with --plugin" + advice);
                }
            }
        }
    }

    private AssembledDevice assemble(Configuration configuration, Storage storage) {
        return new AssembledDevice(spec, catalog, configuration, storage, watchdog.newPulse());
    }
}

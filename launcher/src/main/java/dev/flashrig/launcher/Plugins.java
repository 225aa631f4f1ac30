package dev.flashrig.launcher;

import dev.flashrig.controller.Devices;
import dev.flashrig.firmware.api.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Installs and removes third parties' bundles. Any thread may call it but that of a running device, because the calls
 * wait for the listeners of {@link Devices#watch}, which wait for their device.
 */
@ProviderType
public interface Plugins {
    /**
     * A bundle that was installed from a file. Later releases may add components, so the constructor is not promised.
     *
     * @param bundle its symbolic name
     * @param plugins the names of the plugins that it offers
     * @param replaced whether it took the place of an earlier bundle
     */
    record Installed(Path file, String bundle, String version, long bundleId, List<String> plugins, boolean replaced) {}

    /**
     * Installs a bundle jar or a single {@code .java} file. An earlier bundle from the same file, or of the same symbolic
     * name, is replaced: the new one starts, the devices swap, and then the old one goes. The file is not needed
     * afterwards.
     *
     * @throws InputException if the file is incomplete, does not compile, resolve or start, or offers no plugin; nothing
     *     has changed then. A compiler's errors follow the first line of the message.
     */
    default Installed install(Path file) {
        return install(file, installed -> {});
    }

    /**
     * The same, with a say for the owner of a device.
     *
     * @param trial runs when the new bundle has started and the listeners have returned, while the old one is still
     *     there. If it throws, as it should when its device refused the swap, the new bundle goes and the old one stays.
     */
    Installed install(Path file, Consumer<Installed> trial);

    /**
     * Removes a bundle that {@link #install} added. Devices that use its plugins fall back to the slots' defaults.
     *
     * @param name the name of one of its plugins, its symbolic name, or the name of its file
     * @throws InputException if that names no such bundle, or several
     */
    Installed uninstall(String name);

    /** Removes the bundle that came from this file, if there is one. The file need no longer exist. */
    Optional<Installed> uninstallFile(Path file);

    /** What {@link #install} added and is still there, oldest first. */
    List<Installed> installed();
}

package dev.flashrig.firmware.api;

import org.osgi.annotation.versioning.ProviderType;

/** The configuration of one device. */
@ProviderType
public interface Settings {
    /**
     * Returns the value that the user gave the option, or its default. This parses text: call it while the plugin is
     * created, not for each request.
     *
     * @throws InputException if the user's value is not valid
     */
    <T> T get(Option<T> option);
}

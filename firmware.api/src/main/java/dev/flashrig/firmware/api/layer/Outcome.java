package dev.flashrig.firmware.api.layer;

import org.osgi.annotation.versioning.ProviderType;

/** Takes the result of a step in a layer's life. Call one of its methods exactly once, now or from a later event. */
@ProviderType
public interface Outcome {
    /** The step is done. */
    void succeed();

    /** The step cannot be done, for a reason that the user will read. */
    void fail(String reason);
}

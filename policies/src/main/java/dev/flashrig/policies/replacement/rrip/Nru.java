package dev.flashrig.policies.replacement.rrip;

import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import org.osgi.service.component.annotations.Component;

/**
 * Publishes {@code nru}, which evicts the lowest frame that was not used since the marks were last cleared, and clears
 * them when every frame has one. That is {@link Rrip} with a single bit.
 */
@Component
@Plugin(name = "nru", description = "Evicts the first page that was not used recently")
public final class Nru implements ReplacementPolicy.Factory {
    @Override
    public ReplacementPolicy create(ReplacementPolicy.Context context) {
        return new Rrip(context.frames().capacity(), 1);
    }
}

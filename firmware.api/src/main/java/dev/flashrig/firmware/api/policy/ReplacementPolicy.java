package dev.flashrig.firmware.api.policy;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.PluginContext;
import dev.flashrig.firmware.api.PluginFactory;
import java.util.Set;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Chooses what a cache evicts. The same policy serves the write buffer, the host cache and the mapping cache.
 *
 * <p>Each reference is either one {@link #hit}, or one {@link #missed} that may be followed by {@link #victim} and
 * {@link #evicted}, and then by {@link #inserted}. {@link Frames} already shows the reference when {@code hit} or
 * {@code inserted} is called, and still shows the old content during {@code evicted} and {@code removed}.
 *
 * <p>A policy that is swapped in is told of the occupied frames by {@code inserted} alone, least recently used first.
 */
@ConsumerType
public interface ReplacementPolicy {
    /** The answer of {@link #victim} that keeps the new key out of the cache. It needs {@link Need#BYPASS}. */
    int BYPASS = -2;

    /** The referenced key is in the frame. */
    default void hit(int frame, Reference reference) {}

    /** The referenced key is in no frame. The owner may go on to admit it, or leave it out. */
    default void missed(Reference reference) {}

    /** Names an occupied frame to make room for the referenced key. There is at least one; usually all are occupied. */
    int victim(Reference reference);

    /** The frame now holds the referenced key. */
    void inserted(int frame, Reference reference);

    /** The frame that {@link #victim} has just named is being emptied. */
    default void evicted(int frame) {
        removed(frame);
    }

    /** The frame is being emptied for a reason of the owner's, such as a trim. */
    void removed(int frame);

    /** The frame was written back and stays in the cache, no longer dirty. */
    default void cleaned(int frame) {}

    /** What a device gives a replacement policy that it creates. */
    @ProviderType
    interface Context extends PluginContext {
        /** The frames to choose among. */
        Frames frames();

        /**
         * Creates another policy over the same frames, for a policy that wraps it and passes calls on to it.
         *
         * @throws InputException if there is no such policy or the slot cannot give what it needs
         */
        ReplacementPolicy create(String name);
    }

    /** Publishes a replacement policy. */
    @ConsumerType
    interface Factory extends PluginFactory {
        /** Creates the policy for one empty cache. */
        ReplacementPolicy create(Context context);

        /** What the policy requires of its slot. */
        default Set<Need> needs() {
            return Set.of();
        }
    }
}

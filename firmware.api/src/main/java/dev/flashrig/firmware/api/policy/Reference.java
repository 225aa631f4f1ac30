package dev.flashrig.firmware.api.policy;

import org.osgi.annotation.versioning.ProviderType;

/** The reference being served. It is valid only during the call that it is passed to. */
@ProviderType
public interface Reference {
    /** The {@link #nextUse} of a key that is not used again. */
    long NEVER = Long.MAX_VALUE;

    /** What is referred to, such as a page number. It is never negative. */
    long key();

    /** Whether the reference writes. */
    boolean isWrite();

    /** The application that makes the reference. */
    int application();

    /**
     * The position in the workload of the key's next reference, or {@link #NEVER}, as it always is before measuring
     * starts. It needs {@link Need#FUTURE}.
     */
    long nextUse();

    /** Whether the key's next reference writes. It needs {@link Need#FUTURE}. */
    boolean isNextUseWrite();
}

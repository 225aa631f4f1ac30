package dev.flashrig.firmware.api.layer;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * The life of a module. Every step is optional.
 *
 * <p>At power-on the layers are created, then started from the bottom up. For a swap the device creates the new layer,
 * lets all commands in flight finish, calls {@link #suspend} and {@link #handOver} on the old layer and {@link #start}
 * on the new one, and resumes. If a step fails, the old layer carries on. A power cut gives no warning: the layers are
 * dropped, and new ones start from what flash and the non-volatile regions hold.
 *
 * <p>A layer fails if it throws, submits a malformed request, or leaves work unanswered with no event scheduled. Then
 * too the device's layers are dropped, the commands in flight fail, and the device recovers with the slot's default. A
 * failed layer that had claimed a region is first started once more, to write back what it held. If a default, the
 * driver or the host cache fails, the device stops.
 */
@ConsumerType
public interface Layer {
    /**
     * Makes the layer ready for requests; the layers below it already are. It may read, but should change nothing that a
     * predecessor relies on: an FTL that programs or erases here during a swap is refused. A layer that cannot read
     * what is stored must fail.
     *
     * @param previous the predecessor's state, or {@link Handover#NONE}, when the layer rebuilds its state itself. The
     *     predecessor may be another plugin, so check the {@linkplain Handover#format format}.
     */
    default void start(Handover previous, Outcome outcome) {
        outcome.succeed();
    }

    /**
     * Prepares to be replaced, with no request in flight. A layer that holds data writes it to the layer below. The layer
     * must stay usable: the swap may fail, and a stage is also suspended just to have it write back.
     */
    default void suspend(Outcome outcome) {
        outcome.succeed();
    }

    /** Returns the state for the successor, after {@link #suspend} has succeeded. */
    default Handover handOver() {
        return Handover.NONE;
    }

    /**
     * Prepares for the orderly power-off of a device that has an image, with no request in flight. It too writes held
     * data to the layer below: once every layer has succeeded, all regions are wiped.
     */
    default void shutDown(Outcome outcome) {
        suspend(outcome);
    }

    /**
     * Offers time for background work, because the host has been quiet. Start one short piece of it, such as collecting
     * one block: the call is repeated for as long as it leads to NAND commands and the host stays quiet.
     */
    default void idle() {}
}

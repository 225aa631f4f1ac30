package dev.flashrig.controller.assembly;

import dev.flashrig.controller.catalog.Provider;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.layer.Handover;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The transaction that replaces a slot's modules: create the new ones, drain, hand over, start them, resume. */
final class ModuleSwap {
    private final Chassis chassis;
    private final Sequencer sequencer;
    private final Power power;
    private final Stack stack;
    private final Option<?> slot;
    private final List<Provider> providers;
    private final List<Part> outgoing;
    private final List<Part> incoming;
    private final Consumer<@Nullable String> done;
    private final Map<Part, Handover> handovers = new HashMap<>();

    /** Creates the new modules. The last argument hears why the swap failed, or null. */
    ModuleSwap(
            Chassis chassis,
            Sequencer sequencer,
            Power power,
            Option<?> slot,
            List<Provider> providers,
            Consumer<@Nullable String> done) {
        this.chassis = chassis;
        this.sequencer = sequencer;
        this.power = power;
        this.stack = power.stack();
        this.slot = slot;
        this.providers = providers;
        this.done = done;
        this.outgoing = stack.parts(slot);
        this.incoming = stack.create(slot, providers);
    }

    void begin() {
        if (incoming.stream().allMatch(Part::isLive)) {
            stack.memory().hold();
            whenDrained(this::suspend);
        }
    }

    boolean isIncoming(Part part) {
        return incoming.contains(part);
    }

    /** Gives up, and lets the old modules carry on once the flash has answered the new ones. */
    void rollBack(String reason) {
        incoming.forEach(Part::retire);
        sequencer.await(() -> handovers.isEmpty() || stack.isFlashQuiet(), () -> {
            stack.put(outgoing, false);
            resume(reason);
        });
    }

    /** Gives up because all layers are about to be dropped. */
    void abandon(String reason) {
        incoming.forEach(Part::retire);
        outgoing.forEach(Part::retire);
        done.accept(reason);
    }

    private void whenDrained(Runnable next) {
        sequencer.await(() -> stack.busiest() == null, next);
    }

    private void suspend() {
        // The doorbell holds only the host. A layer above may have a timer that would submit behind the handover's
        // back.
        List<Part> parts = stack.parts();
        parts.subList(parts.indexOf(stack.driver()) + 1, parts.indexOf(outgoing.get(0)))
                .forEach(Part::freeze);
        sequencer.each(
                outgoing,
                (part, outcome) -> part.layer().suspend(outcome),
                () -> whenDrained(this::handOver),
                (part, reason) -> rollBack(part + " cannot hand over: " + reason));
    }

    private void handOver() {
        outgoing.forEach(Part::freeze);
        for (Part part : outgoing) {
            part.run(() ->
                    handovers.put(part, Objects.requireNonNull(part.layer().handOver(), "the handover is null")));
        }
        if (handovers.size() == outgoing.size()) {
            stack.put(incoming, true);
            sequencer.each(
                    Sequencer.bottomUp(incoming),
                    (part, outcome) -> part.layer().start(handoverFor(part), outcome),
                    this::commit,
                    (part, reason) -> rollBack(part + " cannot start: " + reason));
        }
    }

    /** In a stack of stages, state goes to the stage of the same name. */
    private Handover handoverFor(Part successor) {
        for (Part part : outgoing) {
            if (outgoing.size() + incoming.size() == 2
                    || part.provider().name().equals(successor.provider().name())) {
                return handovers.getOrDefault(part, Handover.NONE);
            }
        }
        return Handover.NONE;
    }

    private void commit() {
        outgoing.forEach(Part::retire);
        stack.put(incoming, false);
        chassis.slots.choose(slot, providers);
        resume(null);
    }

    private void resume(@Nullable String failure) {
        power.releaseUnclaimedRegions();
        stack.parts().forEach(Part::thaw);
        stack.memory().release();
        done.accept(failure);
    }
}

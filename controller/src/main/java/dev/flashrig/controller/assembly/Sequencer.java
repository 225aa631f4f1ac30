package dev.flashrig.controller.assembly;

import dev.flashrig.firmware.api.layer.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a procedure that waits on the layers, such as a swap, one step between events. There is one at a time. */
final class Sequencer {
    /** A step in a layer's life. */
    @FunctionalInterface
    interface Step {
        void take(Part part, Outcome outcome);
    }

    private record Wait(BooleanSupplier condition, @Nullable Part on, Runnable next) {}

    private @Nullable Wait wait;

    void await(BooleanSupplier condition, Runnable next) {
        wait = new Wait(condition, null, next);
    }

    /** Takes the step with each part in turn, and stops at the first that refuses. */
    void each(List<Part> parts, Step step, Runnable done, BiConsumer<Part, String> refused) {
        if (parts.isEmpty()) {
            done.run();
            return;
        }
        Part part = parts.get(0);
        Answer answer = new Answer();
        wait = new Wait(() -> answer.given, part, () -> {
            String refusal = answer.refusal;
            if (refusal == null) {
                each(parts.subList(1, parts.size()), step, done, refused);
            } else {
                refused.accept(part, refusal);
            }
        });
        part.run(() -> step.take(part, answer));
    }

    /** Takes the next step if it is due. */
    boolean advance() {
        Wait due = wait;
        if (due == null || !due.condition().getAsBoolean()) {
            return false;
        }
        wait = null;
        due.next().run();
        return true;
    }

    void abandon() {
        wait = null;
    }

    boolean isRunning() {
        return wait != null;
    }

    /** The module whose answer is awaited. */
    @Nullable
    Part awaited() {
        return wait == null ? null : wait.on();
    }

    static List<Part> bottomUp(List<Part> topDown) {
        List<Part> parts = new ArrayList<>(topDown);
        Collections.reverse(parts);
        return parts;
    }

    private static final class Answer implements Outcome {
        private boolean given;
        private @Nullable String refusal;

        @Override
        public void succeed() {
            given = true;
        }

        @Override
        public void fail(String reason) {
            given = true;
            refusal = String.valueOf(reason);
        }
    }
}

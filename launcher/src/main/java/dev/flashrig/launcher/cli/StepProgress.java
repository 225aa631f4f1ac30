package dev.flashrig.launcher.cli;

import java.util.function.LongConsumer;

/** Takes the number of steps done so far. Report every few thousand requests, and close it before printing. */
@FunctionalInterface
public interface StepProgress extends LongConsumer, AutoCloseable {
    /** Reports the steps done, and a total that was not known at the start or has changed. */
    default void update(long done, long total) {
        accept(done);
    }

    @Override
    default void close() {}
}

package dev.flashrig.controller.assembly;

import java.util.concurrent.atomic.AtomicLong;

/** Shows another thread whether a device is inside one and the same step. */
public final class Pulse {
    // Odd while inside a step. Opaque writes cost nothing on the data path.
    private final AtomicLong beats = new AtomicLong();
    private volatile Thread thread = Thread.currentThread();

    void enter() {
        if (thread != Thread.currentThread()) {
            thread = Thread.currentThread();
        }
        beats.setOpaque(beats.getPlain() + 1);
    }

    void leave() {
        beats.setOpaque(beats.getPlain() + 1);
    }

    long beats() {
        return beats.getOpaque();
    }

    Thread thread() {
        return thread;
    }
}

package dev.flashrig.firmware.api.layer;

import java.util.ArrayDeque;
import java.util.function.Supplier;

/**
 * Reuses objects, so that the data path allocates nothing in steady state. It grows to the most ever in use at once.
 *
 * @param <T> what is pooled
 */
public final class Pool<T> {
    private final ArrayDeque<T> idle = new ArrayDeque<>();
    private final Supplier<T> maker;

    /** Creates an empty pool that makes new objects with the supplier. */
    public Pool(Supplier<T> maker) {
        this.maker = maker;
    }

    /** Returns an object as its last user left it, or a new one. */
    public T take() {
        T pooled = idle.pollLast();
        return pooled == null ? maker.get() : pooled;
    }

    /** Takes back an object that is no longer in use. */
    public void release(T object) {
        idle.addLast(object);
    }
}

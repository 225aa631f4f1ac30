package dev.flashrig.policies.replacement.sharing;

import dev.flashrig.firmware.api.policy.Reference;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;

/** Numbers applications from 0 in the order they appear, so that their facts fit small arrays. */
final class Applications {
    /** Applications beyond this many share the last number. */
    static final int MOST = Short.MAX_VALUE;

    private final Int2IntOpenHashMap numbers = new Int2IntOpenHashMap();

    int count() {
        return numbers.size();
    }

    int numberOf(Reference reference) {
        int number = numbers.getOrDefault(reference.application(), numbers.size());
        if (number == numbers.size() && number < MOST) {
            numbers.put(reference.application(), number);
        }
        return Math.min(number, MOST - 1);
    }
}

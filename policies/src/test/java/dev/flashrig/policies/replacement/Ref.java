package dev.flashrig.policies.replacement;

import dev.flashrig.firmware.api.policy.Reference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A reference of a test's making. */
public record Ref(long key, boolean isWrite, int application, long nextUse, boolean isNextUseWrite)
        implements Reference {
    /** A read by application 0 with no future. */
    public static Ref read(long key) {
        return new Ref(key, false, 0, NEVER, false);
    }

    /** A write by application 0 with no future. */
    public static Ref write(long key) {
        return new Ref(key, true, 0, NEVER, false);
    }

    /** The same references, each told of its key's next. */
    public static List<Ref> withFuture(List<Ref> references) {
        Ref[] result = new Ref[references.size()];
        Map<Long, Integer> nextOfKey = new HashMap<>();
        for (int i = result.length - 1; i >= 0; i--) {
            Ref now = references.get(i);
            Integer next = nextOfKey.put(now.key, i);
            result[i] = next == null
                    ? new Ref(now.key, now.isWrite, now.application, NEVER, false)
                    : new Ref(now.key, now.isWrite, now.application, next, references.get(next).isWrite);
        }
        return List.of(result);
    }
}

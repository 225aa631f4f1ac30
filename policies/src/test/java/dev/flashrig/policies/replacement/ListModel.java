package dev.flashrig.policies.replacement;

import dev.flashrig.firmware.api.policy.Reference;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.ArrayList;
import java.util.List;

/** The base of naive models: the occupied frames in a plain list, in order of arrival until a subclass moves them. */
public class ListModel implements ReplacementPolicy {
    /** The occupied frames, oldest first. */
    protected final List<Integer> order = new ArrayList<>();

    /** Makes the frame the last of {@link #order}. */
    protected final void moveToEnd(int frame) {
        order.remove(Integer.valueOf(frame));
        order.add(frame);
    }

    @Override
    public int victim(Reference reference) {
        return order.get(0);
    }

    @Override
    public void inserted(int frame, Reference reference) {
        order.add(frame);
    }

    @Override
    public void removed(int frame) {
        order.remove(Integer.valueOf(frame));
    }
}

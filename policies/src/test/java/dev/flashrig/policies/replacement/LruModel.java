package dev.flashrig.policies.replacement;

import dev.flashrig.firmware.api.policy.Reference;

/** A naive model that keeps the frames in order of recency and evicts the first. */
public class LruModel extends ListModel {
    @Override
    public void hit(int frame, Reference reference) {
        moveToEnd(frame);
    }
}

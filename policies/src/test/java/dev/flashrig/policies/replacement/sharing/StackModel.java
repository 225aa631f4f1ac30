package dev.flashrig.policies.replacement.sharing;

import dev.flashrig.policies.replacement.LruModel;

/** An LRU list that can take a frame at a position counted from its top. */
class StackModel extends LruModel {
    final void insertAt(int frame, int position) {
        order.add(Math.max(0, order.size() - position), frame);
    }
}

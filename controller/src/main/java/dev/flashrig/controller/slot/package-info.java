/** Policy slots: they stand between a policy and its owner, check every answer, and swap the policy unseen. */
@NullMarked
package dev.flashrig.controller.slot;

import org.jspecify.annotations.NullMarked;

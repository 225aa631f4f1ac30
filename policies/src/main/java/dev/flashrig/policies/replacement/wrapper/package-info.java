/** Policies that add one concern to any other policy, which an option names. */
@NullMarked
package dev.flashrig.policies.replacement.wrapper;

import org.jspecify.annotations.NullMarked;

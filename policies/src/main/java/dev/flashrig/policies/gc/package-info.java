/** Policies that choose the victim of garbage collection. */
@NullMarked
package dev.flashrig.policies.gc;

import org.jspecify.annotations.NullMarked;

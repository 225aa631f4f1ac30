/** Policies that sort writes into streams. */
@NullMarked
package dev.flashrig.policies.placement;

import org.jspecify.annotations.NullMarked;

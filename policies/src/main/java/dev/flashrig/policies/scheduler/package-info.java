/** Policies for the {@code fil.scheduler} slot. */
@NullMarked
package dev.flashrig.policies.scheduler;

import org.jspecify.annotations.NullMarked;

/** Carries records from their source to a cursor: the repair of times, selection and repetition. */
@NullMarked
package dev.flashrig.workloads.flow;

import org.jspecify.annotations.NullMarked;

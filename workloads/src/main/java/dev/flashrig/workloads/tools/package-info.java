/** Describes and converts traces. */
@NullMarked
package dev.flashrig.workloads.tools;

import org.jspecify.annotations.NullMarked;

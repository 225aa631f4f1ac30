/** Synthetic workloads, repeatable from a seed. */
@NullMarked
package dev.flashrig.workloads.generate;

import org.jspecify.annotations.NullMarked;

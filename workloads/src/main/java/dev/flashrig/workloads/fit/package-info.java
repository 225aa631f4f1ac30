/** Finds which addresses a trace uses, and fits them to a device. */
@NullMarked
package dev.flashrig.workloads.fit;

import org.jspecify.annotations.NullMarked;

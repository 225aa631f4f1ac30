/** The words of options and messages: keys, units and sizes. */
@NullMarked
package dev.flashrig.workloads.text;

import org.jspecify.annotations.NullMarked;

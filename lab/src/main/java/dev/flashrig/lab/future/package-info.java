/** A workload as references to pages, and the index of their next uses that offline policies need. */
@NullMarked
package dev.flashrig.lab.future;

import org.jspecify.annotations.NullMarked;

/** Collections of blocks that the GC and wear policies share. */
@NullMarked
package dev.flashrig.policies.blocks;

import org.jspecify.annotations.NullMarked;

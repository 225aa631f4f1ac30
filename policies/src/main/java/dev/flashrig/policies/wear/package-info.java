/** Policies that level the wear of blocks. */
@NullMarked
package dev.flashrig.policies.wear;

import org.jspecify.annotations.NullMarked;

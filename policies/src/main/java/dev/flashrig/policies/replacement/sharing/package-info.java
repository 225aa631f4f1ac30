/**
 * Policies that share a cache among applications: the dynamic insertion point of Son et al., "A Small Non-Volatile Write
 * Buffer to Reduce Storage Writes in Smartphones", and the three rivals that the paper measures it against.
 */
@NullMarked
package dev.flashrig.policies.replacement.sharing;

import org.jspecify.annotations.NullMarked;

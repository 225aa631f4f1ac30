/** Policies from processor caches, which keep a few bits for each frame that predict when it is used again. */
@NullMarked
package dev.flashrig.policies.replacement.rrip;

import org.jspecify.annotations.NullMarked;

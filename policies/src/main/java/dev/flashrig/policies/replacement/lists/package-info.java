/** The primitive structures that replacement policies share. None of them allocates after it is built. */
@NullMarked
package dev.flashrig.policies.replacement.lists;

import org.jspecify.annotations.NullMarked;

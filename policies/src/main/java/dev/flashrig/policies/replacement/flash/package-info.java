/** Policies for a cache over flash, where evicting a dirty page costs far more than reading a clean one again. */
@NullMarked
package dev.flashrig.policies.replacement.flash;

import org.jspecify.annotations.NullMarked;

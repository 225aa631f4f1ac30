/** Policies that tell pages used once from pages used again, so that a scan does not empty the cache. */
@NullMarked
package dev.flashrig.policies.replacement.adaptive;

import org.jspecify.annotations.NullMarked;

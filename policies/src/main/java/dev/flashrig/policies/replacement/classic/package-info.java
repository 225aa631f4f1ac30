/** The textbook replacement policies, which look at recency or frequency alone. */
@NullMarked
package dev.flashrig.policies.replacement.classic;

import org.jspecify.annotations.NullMarked;

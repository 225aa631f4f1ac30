/** Policies that know the future. They give the bounds that the others are measured against. */
@NullMarked
package dev.flashrig.policies.replacement.offline;

import org.jspecify.annotations.NullMarked;

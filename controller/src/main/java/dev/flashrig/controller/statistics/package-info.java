/** What a device counts, and the tree that shows it. */
@NullMarked
package dev.flashrig.controller.statistics;

import org.jspecify.annotations.NullMarked;

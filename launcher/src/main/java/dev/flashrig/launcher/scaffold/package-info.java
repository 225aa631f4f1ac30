/** Writes the first version of a third party's plugin, from the templates beside these classes. */
@NullMarked
package dev.flashrig.launcher.scaffold;

import org.jspecify.annotations.NullMarked;

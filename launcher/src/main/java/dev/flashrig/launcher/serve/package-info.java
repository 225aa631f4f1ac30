/** Starts a server with all that goes with it, and takes it down again. */
@NullMarked
package dev.flashrig.launcher.serve;

import org.jspecify.annotations.NullMarked;

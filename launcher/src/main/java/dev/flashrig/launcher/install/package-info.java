/** Turns a third party's file into a running bundle, or says in plain words why it cannot be one. */
@NullMarked
package dev.flashrig.launcher.install;

import org.jspecify.annotations.NullMarked;

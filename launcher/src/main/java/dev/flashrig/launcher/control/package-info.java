/** Works on a running server from outside: the control socket, its client, the shell and the deploy folder. */
@NullMarked
package dev.flashrig.launcher.control;

import org.jspecify.annotations.NullMarked;

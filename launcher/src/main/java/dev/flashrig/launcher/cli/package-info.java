/** The command line, which runs inside Felix. A command reads its options, calls a service and prints the result. */
@NullMarked
package dev.flashrig.launcher.cli;

import org.jspecify.annotations.NullMarked;

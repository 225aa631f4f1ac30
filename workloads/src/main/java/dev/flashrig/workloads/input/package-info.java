/** Gets lines out of files as people have them: piped, compressed, archived, in any Unicode encoding. */
@NullMarked
package dev.flashrig.workloads.input;

import org.jspecify.annotations.NullMarked;

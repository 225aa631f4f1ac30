/** Makes recordings from what strace sees. */
@NullMarked
package dev.flashrig.workloads.strace;

import org.jspecify.annotations.NullMarked;

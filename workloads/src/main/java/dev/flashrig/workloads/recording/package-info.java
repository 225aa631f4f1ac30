/** The recording format, and the replay of a recording as block requests. */
@NullMarked
package dev.flashrig.workloads.recording;

import org.jspecify.annotations.NullMarked;

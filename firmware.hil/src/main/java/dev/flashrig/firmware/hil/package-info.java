/** The host interface layer: it checks and fetches commands from shared memory, and answers them there. */
@NullMarked
package dev.flashrig.firmware.hil;

import org.jspecify.annotations.NullMarked;

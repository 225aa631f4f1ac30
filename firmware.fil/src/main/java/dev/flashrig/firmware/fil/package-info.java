/** The flash interface layer: it queues NAND commands for dies and channels, and gives each its time and energy. */
@NullMarked
package dev.flashrig.firmware.fil;

import org.jspecify.annotations.NullMarked;

/** Non-volatile memory, and the capacitor that saves the controller's share of it. */
@NullMarked
package dev.flashrig.hardware.sram;

import org.jspecify.annotations.NullMarked;

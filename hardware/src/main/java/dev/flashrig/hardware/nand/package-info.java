/** The NAND cells: their rules, their wear and their faults. */
@NullMarked
package dev.flashrig.hardware.nand;

import org.jspecify.annotations.NullMarked;

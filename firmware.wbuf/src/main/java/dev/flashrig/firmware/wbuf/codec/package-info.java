/** Codes a page as copies from a few other pages and from itself, with a range coder for what is left. */
@NullMarked
package dev.flashrig.firmware.wbuf.codec;

import org.jspecify.annotations.NullMarked;

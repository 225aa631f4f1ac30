/** What the write buffers share: their size, and the bookkeeping of requests that are served in parts. */
@NullMarked
package dev.flashrig.firmware.wbuf;

import org.jspecify.annotations.NullMarked;

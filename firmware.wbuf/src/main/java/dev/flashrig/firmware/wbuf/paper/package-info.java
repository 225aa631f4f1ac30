/**
 * The write buffer of Son, Lee, Kim, Yoo and Lee, "A Small Non-Volatile Write Buffer to Reduce Storage Writes in
 * Smartphones": a few whole pages, admitted by a shadow tag and a journal header buffer.
 */
@NullMarked
package dev.flashrig.firmware.wbuf.paper;

import org.jspecify.annotations.NullMarked;

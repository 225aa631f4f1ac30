/**
 * The host's write-back page cache.
 *
 * <p>{@code PageCache} takes requests in order. For each page the {@code Directory} decides at once which frame will hold
 * it, and an {@code Access} then moves the data, in that frame's turn. The {@code FrameStore} knows what the frames hold
 * right now, so it lags behind the directory while the device works.
 */
@NullMarked
package dev.flashrig.host.cache;

import org.jspecify.annotations.NullMarked;

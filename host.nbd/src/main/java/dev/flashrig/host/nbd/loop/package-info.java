/** The device's thread: sockets, other threads' tasks and the device's events, in turn. */
@NullMarked
package dev.flashrig.host.nbd.loop;

import org.jspecify.annotations.NullMarked;

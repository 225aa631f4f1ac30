/** Turns commands at any byte offset into a device's sector requests, as a kernel's block layer would. */
@NullMarked
package dev.flashrig.host.nbd.disk;

import org.jspecify.annotations.NullMarked;

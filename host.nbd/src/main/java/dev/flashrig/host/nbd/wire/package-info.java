/** The clients' connections, and the protocol of {@code doc/proto.md} in NetworkBlockDevice/nbd on each of them. */
@NullMarked
package dev.flashrig.host.nbd.wire;

import org.jspecify.annotations.NullMarked;

package dev.flashrig.host.nbd.wire;

import java.nio.ByteBuffer;

/** One of the two phases of a connection. It works on the connection's buffers, and never touches the socket. */
interface Phase {
    /** Takes what it can from the input. Returns false if it has to stop for another reason than a lack of input. */
    boolean consume(ByteBuffer in);

    /** Moves what it has to say into the output, as far as that has room. */
    void produce(ByteBuffer out);

    /** Whether the client has begun a message and not finished it. */
    boolean isMidMessage();

    /** Whether an answer is still to be produced. */
    boolean owesReplies();

    /** The connection is closed. */
    void abandon();
}

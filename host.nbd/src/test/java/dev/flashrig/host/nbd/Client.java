package dev.flashrig.host.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** An NBD client at the level of bytes, with its own copy of the specification's numbers. */
final class Client implements AutoCloseable {
    static final int READ = 0;
    static final int WRITE = 1;
    static final int DISC = 2;
    static final int FLUSH = 3;
    static final int TRIM = 4;
    static final int ZEROES = 6;
    static final int FUA = 1;
    static final int NO_HOLE = 2;
    static final int GO = 7;
    static final int ACK = 1;

    record OptionReply(int type, ByteBuffer data) {}

    record Reply(long cookie, int error, ByteBuffer data) {}

    final SocketChannel channel;

    private final Map<Long, Integer> readLengths = new ConcurrentHashMap<>();
    private long cookies = 0x8000_0000_0000_0000L;

    Client(Path socket) throws IOException {
        channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
    }

    Client greet(int flags) throws IOException {
        ByteBuffer greeting = take(18);
        assertThat(StandardCharsets.US_ASCII.decode(greeting.slice(0, 16)).toString())
                .isEqualTo("NBDMAGICIHAVEOPT");
        assertThat(greeting.getShort(16)).isEqualTo((short) 3);
        put(ByteBuffer.allocate(4).putInt(flags).array());
        return this;
    }

    Client go() throws IOException {
        option(GO, new byte[6]);
        while (optionReply(GO).type() != ACK) {
            // The information is another test's business.
        }
        return this;
    }

    void optionHeader(int option, long lengthBytes) throws IOException {
        put(ByteBuffer.allocate(16)
                .putLong(0x49484156454F5054L)
                .putInt(option)
                .putInt((int) lengthBytes)
                .array());
    }

    void option(int option, byte[] data) throws IOException {
        optionHeader(option, data.length);
        put(data);
    }

    OptionReply optionReply(int option) throws IOException {
        ByteBuffer header = take(20);
        assertThat(header.getLong()).isEqualTo(0x3e889045565a9L);
        assertThat(header.getInt()).isEqualTo(option);
        return new OptionReply(header.getInt(), take(header.getInt()));
    }

    /** The bytes of a request's header, whose reply this client then expects. */
    byte[] header(int type, int flags, long offset, long length) {
        readLengths.put(++cookies, type == READ ? (int) length : 0);
        return ByteBuffer.allocate(28)
                .putInt(0x25609513)
                .putShort((short) flags)
                .putShort((short) type)
                .putLong(cookies)
                .putLong(offset)
                .putInt((int) length)
                .array();
    }

    long lastCookie() {
        return cookies;
    }

    void send(int type, int flags, long offset, long length) throws IOException {
        put(header(type, flags, offset, length));
    }

    Reply reply() throws IOException {
        ByteBuffer header = take(16);
        assertThat(header.getInt()).isEqualTo(0x67446698);
        int error = header.getInt();
        long cookie = header.getLong();
        int length = readLengths.remove(cookie);
        return new Reply(cookie, error, take(error == 0 ? length : 0));
    }

    /** Sends a request, with zeros for a write's payload, and returns its error. */
    int ask(int type, int flags, long offset, long length) throws IOException {
        send(type, flags, offset, length);
        put(new byte[type == WRITE ? (int) length : 0]);
        return reply().error();
    }

    void write(long offset, byte[] data) throws IOException {
        send(WRITE, 0, offset, data.length);
        put(data);
        assertThat(reply().error()).isZero();
    }

    byte[] read(long offset, int length) throws IOException {
        send(READ, 0, offset, length);
        Reply reply = reply();
        assertThat(reply.error()).isZero();
        return reply.data().array();
    }

    void put(byte[] bytes) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        while (buffer.hasRemaining()) {
            channel.write(buffer);
        }
    }

    ByteBuffer take(int lengthBytes) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(lengthBytes);
        while (buffer.hasRemaining()) {
            if (channel.read(buffer) < 0) {
                throw new EOFException();
            }
        }
        return buffer.flip();
    }

    /** Waits for the server to hang up, with nothing more said. */
    void assertDisconnected() {
        assertThatThrownBy(() -> take(1)).isInstanceOfAny(EOFException.class, SocketException.class);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}

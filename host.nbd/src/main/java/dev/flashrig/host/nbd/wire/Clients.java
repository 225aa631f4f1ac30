package dev.flashrig.host.nbd.wire;

import dev.flashrig.firmware.api.layer.Pool;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The listening socket and every connection. Nothing here blocks but {@link #await}. */
public final class Clients implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Clients.class);
    private static final long TICK_NANOS = 250_000_000;
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final int SEND_BUFFER_BYTES = 1 << 20;

    private final Selector selector;
    private final ServerSocketChannel listener;
    private final SelectionKey listening;
    private final Dispatcher dispatcher;
    private final long stallNanos;
    private final List<Connection> connections = new ArrayList<>();
    private final Pool<Connection.Buffers> buffers = new Pool<>(Connection.Buffers::allocate);
    private final PayloadMemory memory = new PayloadMemory();
    private final Consumer<SelectionKey> noteReady = this::noteReady;
    private boolean acceptable;
    private boolean warnedThisTick;
    private long lastTickNanos = System.nanoTime();
    private long accepted;
    private long refused;
    private long dropped;

    public Clients(ServerSocketChannel listener, Dispatcher dispatcher, long stallNanos) throws IOException {
        this.listener = listener;
        this.dispatcher = dispatcher;
        this.stallNanos = stallNanos;
        selector = Selector.open();
        listening = listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    }

    /** Waits for a socket or for {@link #wake}, for no longer than this, rounded down to whole milliseconds. */
    public void await(long nanos) throws IOException {
        if (nanos < NANOS_PER_MILLI) {
            selector.selectNow(noteReady);
        } else {
            selector.select(noteReady, Math.min(nanos, TICK_NANOS) / NANOS_PER_MILLI);
        }
    }

    /** Any thread may call it. */
    public void wake() {
        selector.wakeup();
    }

    /** Takes new clients and requests. Returns whether that may have made room for a blocked connection. */
    public boolean receive() {
        if (acceptable) {
            acceptable = false;
            accept();
        }
        boolean moved = false;
        for (int i = 0; i < connections.size(); i++) {
            moved |= connections.get(i).receive();
        }
        return moved;
    }

    /** Sends replies and drops stalled clients. Returns whether that may have made room for a blocked connection. */
    public boolean send() {
        tick();
        boolean moved = false;
        for (int i = connections.size() - 1; i >= 0; i--) {
            Connection connection = connections.get(i);
            moved |= connection.send();
            if (connection.isClosed()) {
                forget(connection);
            }
        }
        return moved;
    }

    public boolean anyIsBlocked() {
        for (int i = 0; i < connections.size(); i++) {
            if (connections.get(i).isBlocked()) {
                return true;
            }
        }
        return false;
    }

    public boolean owesReplies() {
        return connections.stream().anyMatch(Connection::owesReplies);
    }

    public Map<String, Object> statistics() {
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("connections", accepted);
        tree.put("open_connections", (long) connections.size());
        tree.put("refused_connections", refused);
        tree.put("dropped_connections", dropped);
        tree.put("payload_memory_bytes", memory.usedBytes());
        return tree;
    }

    public void resetStatistics() {
        accepted = 0;
        refused = 0;
        dropped = 0;
    }

    @Override
    public void close() throws IOException {
        connections.forEach(Connection::close);
        connections.clear();
        selector.close();
    }

    private void noteReady(SelectionKey key) {
        if (!(key.attachment() instanceof Connection connection)) {
            acceptable = true;
        } else if (key.isReadable()) {
            connection.markReadable();
        }
    }

    /** One client a round, so that a flood of them cannot keep the others from being served. */
    private void accept() {
        try {
            SocketChannel channel = listener.accept();
            if (channel == null) {
                return;
            }
            if (makeRoom()) {
                add(channel);
            } else {
                channel.close();
                refused++;
                warn("refused a client: there are " + Limits.CONNECTIONS + " connections already");
            }
        } catch (IOException e) {
            // Without a file descriptor to spare, the socket would stay ready and the loop would spin.
            listening.interestOps(0);
            warn("cannot accept a client: " + e.getMessage());
        }
    }

    private boolean makeRoom() {
        if (connections.size() == Limits.CONNECTIONS) {
            connections.stream().filter(Connection::isNegotiating).findFirst().ifPresent(oldest -> {
                oldest.drop("it was still in the handshake when another needed its place");
                forget(oldest);
            });
        }
        return connections.size() < Limits.CONNECTIONS;
    }

    private void add(SocketChannel channel) throws IOException {
        try {
            if (channel.supportedOptions().contains(StandardSocketOptions.TCP_NODELAY)) {
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
                channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
            } else {
                // TCP grows its buffer by itself. A Unix socket's would hold less than one large reply.
                channel.setOption(StandardSocketOptions.SO_SNDBUF, SEND_BUFFER_BYTES);
            }
            SelectionKey key = channel.configureBlocking(false).register(selector, 0);
            Connection connection = new Connection(key, buffers.take(), dispatcher, memory.newAccount());
            key.attach(connection);
            connections.add(connection);
            accepted++;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    private void forget(Connection connection) {
        connections.remove(connection);
        buffers.release(connection.buffers);
        if (connection.dropReason() != null) {
            dropped++;
            warn("dropped a client: " + connection.dropReason());
        }
    }

    /** However long the server itself was held up, the clients age by one tick. */
    private void tick() {
        long nowNanos = System.nanoTime();
        if (nowNanos - lastTickNanos < TICK_NANOS) {
            return;
        }
        lastTickNanos = nowNanos;
        warnedThisTick = false;
        if (listening.isValid()) {
            listening.interestOps(SelectionKey.OP_ACCEPT);
        }
        for (int i = 0; i < connections.size(); i++) {
            connections.get(i).age(TICK_NANOS, stallNanos);
        }
    }

    private void warn(String message) {
        if (!warnedThisTick) {
            LOG.warn(message);
        }
        warnedThisTick = true;
    }
}

package io.nacre.wire.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;

/** What one thread's TCP sockets share: a selector, buffers, and the wait for those that are closing. */
final class Sockets implements AutoCloseable {
    /** How long a socket that has said BYE waits for its peer to hang up. */
    private static final long LINGER_NS = 3_000_000_000L;

    private static final int MAX_LINGERING = 128;

    private final Selector selector;
    private final Logger log;
    private final Set<RecordSocket> open = new LinkedHashSet<>();
    private final Map<RecordSocket, Long> lingeringSinceNs = new LinkedHashMap<>();

    /** A socket holds a buffer only while a record is under way, so there are at most two for each. */
    private final ArrayDeque<ByteBuffer> spareBuffers = new ArrayDeque<>();

    Sockets(Logger log) throws IOException {
        this.selector = Selector.open();
        this.log = log;
    }

    /** Each key's attachment is a {@link Runnable}, which {@link #select} runs. */
    Selector selector() {
        return selector;
    }

    Logger log() {
        return log;
    }

    RecordSocket create() {
        RecordSocket socket = new RecordSocket(this);
        open.add(socket);
        return socket;
    }

    /** Handles the sockets that are ready, waiting at most so long for one, and returns how many there were. */
    int select(long millis) throws IOException {
        while (!lingeringSinceNs.isEmpty()) {
            Map.Entry<RecordSocket, Long> oldest =
                    lingeringSinceNs.entrySet().iterator().next();
            if (lingeringSinceNs.size() <= MAX_LINGERING && System.nanoTime() - oldest.getValue() < LINGER_NS) {
                break;
            }
            oldest.getKey().close();
        }
        return millis == 0 ? selector.selectNow(Sockets::onReady) : selector.select(Sockets::onReady, millis);
    }

    /** Tells every peer that this process is going. */
    void leave() {
        List.copyOf(open).forEach(socket -> socket.finish(true));
    }

    /** Whether a peer may still need what was sent before a BYE. */
    boolean areLingering() {
        return !lingeringSinceNs.isEmpty();
    }

    @Override
    public void close() throws IOException {
        List.copyOf(open).forEach(RecordSocket::close);
        selector.close();
    }

    ByteBuffer borrowBuffer() {
        ByteBuffer spare = spareBuffers.poll();
        return spare == null ? ByteBuffer.allocateDirect(RecordSocket.BUFFER_BYTES) : spare.clear();
    }

    void returnBuffer(ByteBuffer buffer) {
        spareBuffers.push(buffer);
    }

    void onLingering(RecordSocket socket) {
        lingeringSinceNs.put(socket, System.nanoTime());
    }

    void onClosed(RecordSocket socket) {
        open.remove(socket);
        lingeringSinceNs.remove(socket);
    }

    private static void onReady(SelectionKey key) {
        if (key.attachment() instanceof Runnable handler) {
            handler.run();
        }
    }
}

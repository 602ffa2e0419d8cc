package io.nacre.wire.host;

import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** Whether a UDP socket may hold a packet. Aeron would ask each socket in each turn, at a system call apiece. */
final class SocketReadiness {
    private boolean ready;

    /** The selector's owner must run the attachment of each key that it selects. */
    void watch(DatagramChannel socket, Selector selector) {
        try {
            socket.register(selector, SelectionKey.OP_READ, (Runnable) () -> ready = true);
        } catch (ClosedChannelException e) {
            throw new UncheckedIOException(e);
        }
    }

    boolean isReady() {
        return ready;
    }

    /** Passes on the result of a receive, which is null once the socket is empty. */
    @Nullable
    InetSocketAddress after(@Nullable InetSocketAddress source) {
        ready = source != null;
        return source;
    }
}

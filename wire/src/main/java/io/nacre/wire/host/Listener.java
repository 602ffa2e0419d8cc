package io.nacre.wire.host;

import io.nacre.wire.Address;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.StandardProtocolFamily;
import java.net.UnknownHostException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The listening TCP socket, on a port that is free for UDP too. */
final class Listener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Listener.class);
    private static final int PORT_ATTEMPTS = 16;
    private static final long PAUSE_AFTER_ERROR_NS = 1_000_000_000L;

    private final ServerSocketChannel socket;
    private final InetSocketAddress bound;
    private final SelectionKey key;
    private boolean ready;
    private long failedAtNs;
    private @Nullable String error;

    private Listener(ServerSocketChannel socket, Selector selector) throws IOException {
        this.socket = socket;
        this.bound = (InetSocketAddress) socket.getLocalAddress();
        Runnable onReady = () -> ready = true;
        this.key = socket.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT, onReady);
    }

    static Listener bind(Address address, Selector selector) throws IOException {
        InetAddress host = ownAddress(address);
        if (host.isLoopbackAddress() && !address.host().matches("(?i).*localhost.*|[\\d.]+|.*:.*")) {
            LOG.warn(
                    "Other hosts cannot reach {}, which is {} here; correct /etc/hosts",
                    address,
                    host.getHostAddress());
        }
        for (int attempt = 1; ; attempt++) {
            ServerSocketChannel socket = ServerSocketChannel.open(familyOf(host));
            try (DatagramChannel udp = DatagramChannel.open(familyOf(host))) {
                socket.bind(new InetSocketAddress(host, address.port()), Endpoint.MAX_CONNECTIONS);
                udp.bind(socket.getLocalAddress());
                return new Listener(socket, selector);
            } catch (IOException e) {
                socket.close();
                if (!(e instanceof BindException)) {
                    throw e;
                }
                if (address.port() != 0 || attempt == PORT_ATTEMPTS) {
                    throw String.valueOf(e.getMessage()).contains("Permission denied")
                            ? new HostException("this user may not listen on " + address + "; use a port above 1023", e)
                            : new PortInUseException(address, e);
                }
            }
        }
    }

    InetSocketAddress bound() {
        return bound;
    }

    @Nullable
    SocketChannel accept() {
        if (key.interestOps() == 0 && System.nanoTime() - failedAtNs > PAUSE_AFTER_ERROR_NS) {
            key.interestOps(SelectionKey.OP_ACCEPT);
        }
        if (!ready) {
            return null;
        }
        ready = false;
        error = null;
        try {
            SocketChannel accepted = socket.accept();
            ready = accepted != null;
            return accepted;
        } catch (IOException e) {
            LOG.warn("Cannot accept a connection on {}: {}", bound, e.toString());
            // Strangers can use up descriptors, so the admission check judges those by itself.
            error = AdmissionCheck.canOpenDescriptors(1) ? e.getMessage() : null;
            failedAtNs = System.nanoTime();
            key.interestOps(0);
            return null;
        }
    }

    /** Why the last accept failed, unless it was for lack of descriptors. The peer stays queued, so it is retried. */
    @Nullable
    String error() {
        return error;
    }

    @Override
    public void close() {
        CloseHelper.quietClose(socket);
    }

    /** Tries the host alone first, because a bind reports a foreign address and a taken port alike. */
    @SuppressWarnings("AddressSelection")
    static InetAddress ownAddress(Address address) throws IOException {
        if (address.port() < 0 || address.port() > 0xffff) {
            throw new HostException("cannot listen on " + address + ": a port lies between 0 and 65535", null);
        }
        try {
            InetAddress host = InetAddress.getByName(address.host());
            try (DatagramChannel probe = DatagramChannel.open(familyOf(host))) {
                probe.bind(new InetSocketAddress(host, 0));
            }
            return host;
        } catch (UnknownHostException e) {
            throw new HostException(
                    "cannot listen on " + address + ": its name does not resolve; check the host and the DNS", e);
        } catch (BindException | UnsupportedOperationException e) {
            throw new HostException(
                    "cannot listen on " + address + ": it is not an address of this machine; check the host", e);
        }
    }

    private static ProtocolFamily familyOf(InetAddress host) {
        return host instanceof Inet4Address ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6;
    }
}

package io.nacre.wire.host;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;

/** Aeron's channel URIs. They hold numeric addresses only, so that the driver never waits for a name server. */
final class Uris {
    static final int LOOPBACK_MTU = 32 << 10;
    private static final int ETHERNET_MTU = 1408;
    private static final int MIN_MTU = 512;
    private static final int IP_AND_UDP_HEADER_BYTES = 48;

    private Uris() {}

    static String subscription(InetSocketAddress local, int sessionId) {
        return "aeron:udp?endpoint=" + literal(local.getAddress()) + ":" + local.getPort() + "|session-id=" + sessionId;
    }

    static String publication(InetAddress from, InetSocketAddress to, int sessionId) {
        String uri = subscription(to, sessionId) + "|mtu=" + mtu(from, to.getAddress());
        if (!to.getAddress().isLoopbackAddress()) {
            return uri;
        }
        // Without an interface the sending socket would be bound to every address.
        return uri + "|interface=" + (to.getAddress() instanceof Inet6Address ? "[::1]" : "127.0.0.1");
    }

    private static int mtu(InetAddress from, InetAddress to) {
        if (to.isLoopbackAddress() || to.equals(from)) {
            return LOOPBACK_MTU;
        }
        try {
            NetworkInterface device = NetworkInterface.getByInetAddress(from);
            int fitting = device == null ? ETHERNET_MTU : (device.getMTU() - IP_AND_UDP_HEADER_BYTES) / 32 * 32;
            return Math.max(MIN_MTU, Math.min(ETHERNET_MTU, fitting));
        } catch (SocketException e) {
            return ETHERNET_MTU;
        }
    }

    private static String literal(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }
}

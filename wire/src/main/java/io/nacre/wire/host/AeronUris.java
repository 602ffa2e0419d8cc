package io.nacre.wire.host;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Aeron's channel URIs. They hold numeric addresses only, so that the driver never waits for a name server. */
final class AeronUris {
    private AeronUris() {}

    static String subscription(InetSocketAddress local, int sessionId) {
        return "aeron:udp?endpoint=" + literal(local.getAddress()) + ":" + local.getPort() + "|session-id=" + sessionId;
    }

    /**
     * The peer's packet filter expects packets from {@code from}. {@code control} binds the socket to it; {@code interface}
     * would too, but refuses a device without multicast, such as a tunnel.
     */
    static String publication(InetAddress from, InetSocketAddress to, int sessionId, int packetBytes) {
        return subscription(to, sessionId) + "|mtu=" + packetBytes + "|control=" + literal(from) + ":0";
    }

    private static String literal(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }
}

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
     * would too, but refuses a device without multicast, such as a tunnel. {@code mtu} is how much Aeron hands
     * over at once, which the {@link SendingEndpoint} cuts into packets.
     */
    static String publication(InetAddress from, InetSocketAddress to, int sessionId) {
        return subscription(to, sessionId) + "|mtu=" + PacketSize.LOOPBACK + "|control=" + literal(from) + ":0";
    }

    private static String literal(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }
}

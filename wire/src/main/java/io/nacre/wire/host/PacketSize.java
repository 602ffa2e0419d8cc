package io.nacre.wire.host;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.stream.IntStream;

/** How many bytes a UDP packet between two addresses may carry, as far as this end can tell. */
final class PacketSize {
    static final int LOOPBACK = 65_504;
    static final int ETHERNET = 1440;
    static final int MIN = 512;

    /** Leaves room for a tunnel on an Ethernet path. */
    private static final int ROUTED = 1408;

    private static final int IP_AND_UDP_HEADER_BYTES = 48;
    private static final int ALIGNMENT = 32;

    private PacketSize() {}

    static int between(InetAddress local, InetAddress peer) {
        if (peer.isLoopbackAddress() || peer.equals(local)) {
            return LOOPBACK;
        }
        try {
            NetworkInterface device = NetworkInterface.getByInetAddress(local);
            if (device == null) {
                return ROUTED;
            }
            boolean neighbour = device.getInterfaceAddresses().stream()
                    .anyMatch(own -> sharePrefix(own.getAddress(), peer, own.getNetworkPrefixLength()));
            return fitting(device.getMTU(), neighbour);
        } catch (SocketException e) {
            return ROUTED;
        }
    }

    /** Only a neighbour on the same subnet gets jumbo frames: beyond a router, the narrowest link is unknown. */
    static int fitting(int linkMtu, boolean neighbour) {
        return usable(Math.min(linkMtu - IP_AND_UDP_HEADER_BYTES, neighbour ? LOOPBACK : ROUTED));
    }

    /** The nearest size that Aeron takes. */
    static int usable(int bytes) {
        return Math.max(MIN, Math.min(LOOPBACK, bytes / ALIGNMENT * ALIGNMENT));
    }

    static boolean sharePrefix(InetAddress one, InetAddress other, int bits) {
        byte[] a = one.getAddress();
        byte[] b = other.getAddress();
        return a.length == b.length
                && IntStream.range(0, Math.min(bits, a.length * Byte.SIZE))
                        .allMatch(
                                bit -> ((a[bit / Byte.SIZE] ^ b[bit / Byte.SIZE]) & (0x80 >> (bit % Byte.SIZE))) == 0);
    }
}

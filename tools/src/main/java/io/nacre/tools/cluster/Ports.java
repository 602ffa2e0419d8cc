package io.nacre.tools.cluster;

import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.tools.cli.Failure;
import io.nacre.wire.Address;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Picks loopback ports below the ephemeral range, where no client takes one while its daemon is down. */
final class Ports {
    private static final String LOOPBACK = "127.0.0.1";
    private static final int FIRST = 10_000;
    private static final int END = 32_000;
    private static final int ATTEMPTS = 1000;

    private final Set<Integer> taken = new HashSet<>();

    Ports(List<DaemonConfig> daemons) {
        for (DaemonConfig daemon : daemons) {
            taken.add(daemon.address().port());
            if (daemon.http() != null) {
                taken.add(daemon.http().port());
            }
        }
    }

    Address take() {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            int port = ThreadLocalRandom.current().nextInt(FIRST, END);
            if (taken.add(port) && isFree(port)) {
                return new Address(LOOPBACK, port);
            }
        }
        throw Failure.failed("no free port on " + LOOPBACK + "; check that the loopback interface is up");
    }

    /** A daemon listens on both UDP and TCP. */
    @SuppressWarnings("AddressSelection") // A literal has one address.
    private static boolean isFree(int port) {
        InetSocketAddress address = new InetSocketAddress(LOOPBACK, port);
        try (DatagramSocket udp = new DatagramSocket(address);
                ServerSocket tcp = new ServerSocket()) {
            tcp.bind(udp.getLocalSocketAddress());
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}

package io.nacre.fakes;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Role;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.HostConfig;
import java.net.Inet6Address;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract on the real network, and what only the real one has: keys, names, ports and a graceful close. */
abstract class RealNetworkContract extends NetworkContract {
    private final Key key = Key.generate();
    private final List<RealPeer> peers = new ArrayList<>();

    @TempDir
    Path directory;

    @AfterEach
    void stopAll() {
        peers.forEach(RealPeer::stop);
        assertThat(peers)
                .allSatisfy(peer -> assertThat(peer.host.awaitTermination()).isEmpty());
    }

    @Override
    Peer server() {
        return start(new Address("127.0.0.1", 0), key);
    }

    @Override
    Peer client(Role role) {
        return start(clientConfig(key.derive(role), directory.resolve("peer." + peers.size())));
    }

    abstract HostConfig clientConfig(Key own, Path scratch);

    @Override
    void await(BooleanSupplier condition) {
        long startNs = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - startNs)).isLessThan(Duration.ofSeconds(30));
            LockSupport.parkNanos(1_000_000);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "::1"})
    void daemonsTalkByNameAndOverIpv6(String host) throws SocketException {
        Assumptions.assumeTrue(!host.contains(":")
                || NetworkInterface.networkInterfaces()
                        .flatMap(NetworkInterface::inetAddresses)
                        .anyMatch(address -> address instanceof Inet6Address && address.isLoopbackAddress()));
        Peer one = start(new Address(host, 0), key);
        Peer other = server();
        greet(one, other);
        greet(other, one);
        assertThat(one.probe().numbers()).containsExactly(0, 0);
    }

    @Test
    void aWrongKeyIsToldSoAndReachesNoNode() {
        RealPeer server = start(new Address("127.0.0.1", 0), key);
        Peer stranger = start(HostConfig.client(Key.generate()));
        send(stranger, server, RecordingNode.note(0, true, 1));
        await(() -> !stranger.probe().closes.isEmpty() && server.host.counters().closed(CloseReason.UNAUTHORISED) == 1);
        assertThat(stranger.probe().closes).containsExactly(CloseReason.UNAUTHORISED);
        assertThat(server.probe().heard).isEmpty();
        assertThat(server.probe().closes).isEmpty();
    }

    @Test
    void closingAHostSendsWhatWasQueued() {
        Peer server = server();
        RealPeer client = start(clientConfig(key, directory.resolve("client")));
        Connection connection = greet(client, server);
        client.host.execute(() -> connection.send(RecordingNode.note(1, false, 100)));
        client.stop();
        await(() -> !server.probe().closes.isEmpty());
        assertThat(server.probe().numbers()).containsExactly(0, 1);
    }

    private RealPeer start(Address listen, Key own) {
        return start(HostConfig.daemon(listen, own, directory.resolve("peer." + peers.size())));
    }

    private RealPeer start(HostConfig config) {
        RealPeer peer = new RealPeer(config);
        peers.add(peer);
        return peer;
    }

    private static final class RealPeer implements Peer {
        private final HostConfig config;
        private final Semaphore thawed = new Semaphore(0);
        private Host host;
        private RecordingNode probe;

        RealPeer(HostConfig config) {
            this.config = config;
            host = Host.open(config, RecordingNode.SCHEMA);
            probe = host.run(RecordingNode::new);
        }

        @Override
        public RecordingNode probe() {
            return probe;
        }

        @Override
        public Address address() {
            return host.address();
        }

        @Override
        public <T> T call(Supplier<T> task) {
            return CompletableFuture.supplyAsync(task, host::execute)
                    .orTimeout(30, TimeUnit.SECONDS)
                    .join();
        }

        @Override
        public void stop() {
            thaw();
            host.close();
        }

        @Override
        public void restart() {
            host = Host.open(
                    HostConfig.daemon(
                            address(), config.key(), config.listening().directory()),
                    RecordingNode.SCHEMA);
            probe = host.run(RecordingNode::new);
        }

        @Override
        public void freeze() {
            host.execute(thawed::acquireUninterruptibly);
        }

        @Override
        public void thaw() {
            thawed.release();
        }
    }
}

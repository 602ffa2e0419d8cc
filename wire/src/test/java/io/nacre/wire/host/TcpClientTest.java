package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class TcpClientTest {
    record Bytes(boolean echo, Payload bytes) implements Message {}

    private static final Schema SCHEMA = Schema.of(Schema.FIRST_ID, Bytes.class);
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final Key key = Key.generate();
    private final byte[] noise = new byte[200_000];

    @TempDir
    Path directory;

    TcpClientTest() {
        new SplittableRandom(1).nextBytes(noise);
    }

    /** Records the checksum of each message, and why connections close. */
    private record Echo(BlockingQueue<Object> events) implements Node {
        Echo() {
            this(new LinkedBlockingQueue<>());
        }

        @Override
        public void onMessage(Connection connection, Message message, int size) {
            Bytes heard = (Bytes) message;
            events.add(heard.bytes.crc32c());
            if (heard.echo) {
                connection.send(new Bytes(false, heard.bytes));
            }
        }

        @Override
        public void onClosed(Connection connection, CloseReason reason) {
            events.add(reason);
        }

        @Override
        public int doWork() {
            return 0;
        }
    }

    @Test
    void aClientWorksThroughAProxyThatCutsTheStreamAnywhere() throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(2);
        int[] sizes = {0, 200, 224, 225, 226, 5000, 65_440, 65_441, 200_000, 1};
        try (Host daemon = daemon();
                ServerSocket proxy = new ServerSocket(0, 1, LOOPBACK);
                Host client = Host.open(HostConfig.client(key), SCHEMA)) {
            daemon.run(env -> new Echo());
            Echo node = client.run(env -> {
                Connection connection =
                        env.network().connect(new Address(LOOPBACK.getHostAddress(), proxy.getLocalPort()));
                for (int size : sizes) {
                    connection.send(new Bytes(true, Payload.of(noise, 0, size)));
                }
                return new Echo();
            });
            // The front closes first. Otherwise the daemon's farewell could still reach the client.
            try (Socket back = new Socket(LOOPBACK, daemon.address().port());
                    Socket front = proxy.accept()) {
                threads.execute(() -> forward(front, back));
                threads.execute(() -> forward(back, front));
                for (int size : sizes) {
                    assertThat(node.events.take())
                            .isEqualTo(Payload.of(noise, 0, size).crc32c());
                }
            }
            assertThat(node.events.take()).isEqualTo(CloseReason.PEER_GONE);
        } finally {
            threads.shutdownNow();
        }
    }

    @Test
    void fourHundredConnectionsSendMoreAtOnceThanThereIsRoomFor() throws InterruptedException {
        int connections = 400;
        Payload payload = Payload.of(noise, 0, 170_000);
        assertThat(connections * payload.length()).isGreaterThan(Endpoint.MAX_ASSEMBLING_BYTES);
        try (Host daemon = daemon();
                Host client = Host.open(HostConfig.client(key), SCHEMA)) {
            Echo server = daemon.run(env -> new Echo());
            Echo sender = client.run(env -> {
                for (int i = 0; i < connections; i++) {
                    env.network().connect(daemon.address()).send(new Bytes(false, payload));
                }
                return new Echo();
            });
            for (int i = 0; i < connections; i++) {
                assertThat(server.events.take()).isEqualTo(payload.crc32c());
            }
            assertThat(sender.events).isEmpty();
        }
    }

    private Host daemon() {
        return Host.open(HostConfig.daemon(new Address(LOOPBACK.getHostAddress(), 0), key, directory), SCHEMA);
    }

    private static void forward(Socket from, Socket to) {
        SplittableRandom random = new SplittableRandom(2);
        byte[] piece = new byte[1 << 13];
        try {
            to.setTcpNoDelay(true);
            for (int length = 0; length >= 0; length = from.getInputStream().read(piece, 0, 1 << random.nextInt(14))) {
                to.getOutputStream().write(piece, 0, length);
            }
        } catch (IOException e) {
            // The test has closed the sockets.
        }
    }
}

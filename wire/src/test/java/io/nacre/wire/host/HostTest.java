package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.link.Counter;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class HostTest {
    record Ping() implements Message {}

    record Text(String text) implements Message {}

    private static final Schema SCHEMA = Schema.of(Schema.FIRST_ID, Ping.class, Text.class);
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final Key key = Key.generate();

    @TempDir
    Path directory;

    private record Recorder(BlockingQueue<Object> events) implements Node {
        Recorder(Env env) {
            this(new LinkedBlockingQueue<>());
        }

        @Override
        public void onMessage(Connection connection, Message message, int bytes) {
            events.add(message);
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

    /** A client process that greets a port, and lives until it is killed or its parent goes. */
    static final class Child {
        public static void main(String[] args) throws IOException {
            Host.start(HostConfig.client(Key.read(Path.of(args[0]))), SCHEMA, env -> {
                env.network().connect(loopback(Integer.parseInt(args[1]))).send(new Ping());
                return new Recorder(env);
            });
            System.in.transferTo(OutputStream.nullOutputStream());
        }

        private Child() {}
    }

    @Test
    void aClientNeedsNoFlagAndNoFileAndIsReportedGoneWhenKilled() throws Exception {
        Path temporary = Files.createDirectory(directory.resolve("tmp"));
        key.write(directory.resolve("key"));
        try (Host host = open(0)) {
            Recorder node = host.run(Recorder::new);
            Process child = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-Djava.io.tmpdir=" + temporary,
                            "-cp",
                            System.getProperty("java.class.path"),
                            Child.class.getName(),
                            directory.resolve("key").toString(),
                            String.valueOf(host.address().port()))
                    .start();
            try {
                assertThat(node.events.take()).isEqualTo(new Ping());
                assertThat(temporary).isEmptyDirectory();
                assertThat(directory.resolve("wire/aeron/publications")).isEmptyDirectory();
            } finally {
                child.destroyForcibly().waitFor();
            }
            assertThat(node.events.take()).isEqualTo(CloseReason.PEER_GONE);
        }
    }

    @Test
    void aTakenPortOrDirectoryIsRefused() throws IOException {
        try (ServerSocket tcp = new ServerSocket(0, 1, LOOPBACK);
                DatagramSocket udp = new DatagramSocket(0, LOOPBACK)) {
            for (int port : new int[] {tcp.getLocalPort(), udp.getLocalPort()}) {
                assertThatThrownBy(() -> open(port))
                        .isInstanceOf(PortInUseException.class)
                        .hasMessageContaining(":" + port);
            }
        }
        try (Host first = open(0)) {
            assertThat(first.address().port()).isPositive();
            assertThatThrownBy(() -> open(0)).hasMessageContaining("in use by another daemon");
        }
    }

    @Test
    void aFailureStopsTheHostAndIsKept() {
        try (Host host = open(0)) {
            host.run(Recorder::new);
            RuntimeException failure = new IllegalStateException("the disk is full");
            host.execute(() -> {
                throw failure;
            });
            assertThat(host.awaitTermination()).containsSame(failure);
            assertThat(host.execute(() -> {})).isFalse();
        }
    }

    @Test
    void theTaskQueueIsBounded() {
        try (Host host = open(0)) {
            assertThat(IntStream.range(0, Host.MAX_TASKS + 10).filter(i -> host.execute(() -> {})))
                    .hasSize(Host.MAX_TASKS);
        }
    }

    @Test
    void aStrangerIsHungUpOnAndCostsNoFile() throws IOException, InterruptedException {
        try (Host host = open(0)) {
            Recorder node = host.run(Recorder::new);
            // A READY record, which only a trusted peer may send.
            byte[] ready = {13, 2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 4, 0};
            for (byte[] said : List.of(ready, new byte[3], "HELP\r\n".repeat(20).getBytes(StandardCharsets.UTF_8))) {
                try (Socket socket = new Socket(LOOPBACK, host.address().port())) {
                    socket.getOutputStream().write(said);
                    socket.getInputStream().readAllBytes();
                }
            }
            try (DatagramSocket udp = new DatagramSocket(0, LOOPBACK)) {
                udp.send(new DatagramPacket(
                        new byte[64], 64, LOOPBACK, host.address().port()));
            }
            while (host.counters().get(Counter.DROPPED_STRAY) == 0) {
                Thread.sleep(1);
            }
            assertThat(host.counters().get(Counter.CONNECTIONS_ESTABLISHED)).isZero();
            assertThat(directory.resolve("wire/aeron/publications")).isEmptyDirectory();
            assertThat(node.events).isEmpty();
            assertThat(host.termination().toCompletableFuture()).isNotDone();
        }
    }

    @Test
    void aMessageOverTcpAloneReachesTheNodeAndCostsNoFile() throws Exception {
        try (Host host = open(0);
                ServerSocket mute = new ServerSocket(0, 1, LOOPBACK)) {
            TcpSender sender = host.tcpSender(List.of(loopback(mute.getLocalPort()), host.address()));
            Recorder node = host.run(Recorder::new);
            Text text = new Text("more than a frame ".repeat(5000));
            while (node.events.isEmpty()) {
                sender.send(text, Duration.ofMillis(200));
            }
            assertThat(node.events.take()).isEqualTo(text);
            assertThat(node.events.take()).isEqualTo(CloseReason.RESET);
            assertThat(directory.resolve("wire/aeron/publications")).isEmptyDirectory();
            assertThat(directory.resolve("wire/aeron/images")).isEmptyDirectory();
        }
    }

    @Test
    void tcpAloneNeedsTheKeyTooAndSurvivesNoise() throws Exception {
        try (Host host = open(0)) {
            TcpSender sender = new TcpSender(Key.generate(), SCHEMA, List.of(host.address()));
            Recorder node = host.run(Recorder::new);
            while (host.counters().closed(CloseReason.UNAUTHORISED) == 0) {
                sender.send(new Ping(), Duration.ofSeconds(1));
            }
            SplittableRandom random = new SplittableRandom(1);
            for (int i = 0; i < 300; i++) {
                ByteBuffer said = ByteBuffer.allocate(512);
                while (said.remaining() > 256) {
                    byte[] record = new byte[random.nextInt(1, 256)];
                    random.nextBytes(record);
                    record[0] = random.nextBoolean() ? RecordSocket.FRAME : (byte) random.nextInt(6);
                    said.put((byte) record.length).put(record);
                }
                try (Socket socket = new Socket(LOOPBACK, host.address().port())) {
                    socket.getOutputStream().write(said.array(), 0, said.position());
                    socket.shutdownOutput();
                    socket.getInputStream().readAllBytes();
                }
            }
            assertThat(host.counters().get(Counter.DROPPED_MALFORMED)).isPositive();
            assertThat(host.counters().get(Counter.CONNECTIONS_ESTABLISHED)).isZero();
            assertThat(node.events).isEmpty();
            assertThat(host.termination().toCompletableFuture()).isNotDone();
        }
    }

    @Test
    void aFailureIsHandedOverBeforeAnyPeerIsTold() throws Exception {
        try (Host host = open(0);
                Socket peer = new Socket(LOOPBACK, host.address().port())) {
            host.run(Recorder::new);
            CompletableFuture<Integer> toldBytes = new CompletableFuture<>();
            host.onFailure(failure -> assertThatCode(
                            () -> toldBytes.complete(peer.getInputStream().available()))
                    .doesNotThrowAnyException());
            // A frame that is counted shows that the peer was accepted.
            peer.getOutputStream().write(new byte[] {2, RecordSocket.FRAME, 0});
            while (host.counters().get(Counter.DROPPED_MALFORMED) == 0) {
                Thread.sleep(1);
            }
            host.execute(() -> {
                throw new IllegalStateException();
            });
            host.awaitTermination();
            assertThat(toldBytes).isCompletedWithValue(0);
            assertThat(peer.getInputStream().readAllBytes()).isNotEmpty();
        }
    }

    @Test
    void aHostThatCannotMakeBuffersSaysSoUntilItCan() throws Exception {
        try (Host host = open(0)) {
            host.run(Recorder::new);
            Path publications = directory.resolve("wire/aeron/publications");
            Files.delete(publications);
            try (Host peer = Host.open(HostConfig.daemon(loopback(0), key, directory.resolve("peer")), SCHEMA)) {
                peer.run(env -> {
                    env.network().connect(host.address()).send(new Ping());
                    return new Recorder(env);
                });
                while (host.admissionObstacle().isEmpty()) {
                    Thread.sleep(10);
                }
            }
            assertThat(host.admissionObstacle().orElseThrow()).contains("buffers cannot be made", "publications");
            Files.createDirectory(publications);
            while (host.admissionObstacle().isPresent()) {
                Thread.sleep(10);
            }
            assertThat(publications).isEmptyDirectory();
        }
    }

    private Host open(int port) {
        return Host.open(HostConfig.daemon(loopback(port), key, directory), SCHEMA);
    }

    private static Address loopback(int port) {
        return new Address(LOOPBACK.getHostAddress(), port);
    }
}

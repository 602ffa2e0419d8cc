package io.nacre.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.nacre.client.internal.MetadataCodec;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.node.ScriptedCluster;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.UploadGrid;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Address;
import io.nacre.wire.Payload;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.HostConfig;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The API's threads, files and streams, over the real network. */
@Timeout(60)
class NacreClientTest {
    private static final byte[] LARGE = new byte[(5 << 20) + 5];
    private static final Map<String, byte[]> OBJECTS = new ConcurrentHashMap<>();
    private static final ByteArrayOutputStream STAGED = new ByteArrayOutputStream();

    /** For the objects whose data is always turned away, the first byte of each send. */
    private static final Map<String, BlockingQueue<Byte>> TURNED_AWAY = new ConcurrentHashMap<>();

    @TempDir
    static Path clusterDir;

    private static Host server;
    private static NacreClient client;

    @TempDir
    Path dir;

    @BeforeAll
    static void start() throws IOException {
        new Random(1).nextBytes(LARGE);
        Key key = Key.generate();
        key.write(clusterDir.resolve("key"));
        server = Host.open(HostConfig.daemon(new Address("127.0.0.1", 0), key, clusterDir), Protocol.SCHEMA);
        var cluster = new ScriptedCluster();
        cluster.map = ScriptedCluster.map(server.address(), 1, true, "p");
        cluster.script = NacreClientTest::answer;
        server.run(env -> cluster);
        ConfigFile.write(
                clusterDir,
                new ClusterConfig(ScriptedCluster.ID, Path.of("key"), List.of(server.address()), List.of()));
        client = NacreClient.connect(clusterDir);
    }

    @AfterAll
    static void stop() {
        client.close();
        server.close();
    }

    /** An application that stores an object and prints it. */
    static final class Application {
        public static void main(String[] args) {
            try (var own = NacreClient.connect(Path.of(args[0]))) {
                own.put("p", "plain", new byte[] {'o', 'k'});
                own.get("p", "plain", Destination.of(System.out), ReadOptions.WHOLE);
                System.out.flush();
            }
        }

        private Application() {}
    }

    @Test
    void runsInAJvmWithoutOptionsOrATemporaryDirectory() throws IOException, InterruptedException {
        Process application = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Djava.io.tmpdir=" + dir.resolve("missing"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Application.class.getName(),
                        clusterDir.toString())
                .redirectError(dir.resolve("errors").toFile())
                .start();
        byte[] printed = application.getInputStream().readAllBytes();
        assertThat(application.waitFor())
                .as(Files.readString(dir.resolve("errors")))
                .isZero();
        assertThat(printed).asString().isEqualTo("ok");
    }

    @Test
    void movesFilesAndStreamsOfSeveralFragments() throws IOException {
        client.put("p", "file", Content.of(Files.write(dir.resolve("in"), LARGE)), WriteOptions.NONE);
        client.put("p", "stream", Content.of(new ByteArrayInputStream(LARGE)), WriteOptions.NONE);
        var out = new ByteArrayOutputStream();
        client.get("p", "file", Destination.of(out), ReadOptions.WHOLE);
        client.get("p", "stream", Destination.of(dir.resolve("out")), ReadOptions.WHOLE);
        assertThat(out.toByteArray()).isEqualTo(LARGE);
        assertThat(dir.resolve("out")).hasBinaryContent(LARGE);
        assertThat(client.get("p", "file", ReadOptions.WHOLE.range(LARGE.length - 2, 9))
                        .bytes())
                .hasSize(2);
    }

    @Test
    void anEmptyObjectEmptiesTheFile() throws IOException {
        client.put("p", "empty", Content.of(Files.createFile(dir.resolve("in"))), WriteOptions.NONE);
        client.get("p", "empty", Destination.of(Files.writeString(dir.resolve("out"), "old")), ReadOptions.WHOLE);
        assertThat(dir.resolve("out")).isEmptyFile();
    }

    @Test
    void aFailedReadLeavesTheFileAlone() throws IOException {
        Path file = Files.writeString(dir.resolve("out"), "precious");
        assertThatThrownBy(() -> client.get("p", "torn", Destination.of(file), ReadOptions.WHOLE))
                .isInstanceOf(NacreException.Damaged.class);
        assertThat(file).hasContent("precious");
        assertThat(dir.toFile().list()).containsExactly("out");
    }

    @Test
    void aStreamThatThrowsFailsOnlyItsOwnWrite() {
        var broken = new InputStream() {
            @Override
            public int read(byte[] into, int offset, int length) {
                return read();
            }

            @Override
            public int read() {
                throw new IllegalStateException("unplugged");
            }
        };
        assertThatThrownBy(() -> client.put("p", "broken", Content.of(broken), WriteOptions.NONE))
                .hasMessageContaining("unplugged");
        assertThatThrownBy(() -> client.get("p", "broken")).isInstanceOf(NacreException.NoSuchObject.class);
    }

    @Test
    void callbacksThatBlockStallNobody() throws InterruptedException {
        int count = 300;
        var gate = holdTurnOf("a");
        var entered = new CountDownLatch(count);
        var release = new Semaphore(0);
        var callbacks = IntStream.range(0, count)
                .mapToObj(i -> client.async().put("p", "a", new byte[1]).thenRun(() -> {
                    entered.countDown();
                    release.acquireUninterruptibly();
                }))
                .toList();
        gate.complete(null);
        entered.await();
        assertThat(client.async().put("p", "b", new byte[2]).join().size()).isEqualTo(2);
        release.release(count);
        callbacks.forEach(CompletableFuture::join);
    }

    @Test
    void anInterruptedCallLeavesItsCallersDataAlone() throws IOException, InterruptedException {
        Path file = Files.writeString(dir.resolve("out"), "precious");
        var stream = new ByteArrayOutputStream();
        byte[] array = {1, 2, 3};
        var gate = holdTurnOf("interrupted");

        assertThat(interrupt(() -> client.get("p", "interrupted", Destination.of(file), ReadOptions.WHOLE)))
                .isInstanceOf(NacreException.Unavailable.class);
        assertThat(interrupt(() -> client.get("p", "interrupted", Destination.of(stream), ReadOptions.WHOLE)))
                .isInstanceOf(NacreException.Unavailable.class);
        assertThat(interrupt(() -> client.put("p", "interrupted", array)))
                .isInstanceOf(NacreException.OutcomeUnknown.class);
        array[0] = 9;
        gate.complete(null);

        assertThat(client.get("p", "interrupted")).as("what held the turn").containsExactly(0);
        assertThat(file).hasContent("precious");
        assertThat(stream.size()).isZero();
    }

    @Test
    void anInterruptedWriteThatGoesOnSendsWhatTheArrayHeld() throws InterruptedException {
        for (int size : new int[] {10, LARGE.length}) {
            byte[] array = new byte[size];
            try (var own = NacreClient.connect(clusterDir)) {
                String name = "busy" + size;
                BlockingQueue<Byte> sent = new LinkedBlockingQueue<>();
                TURNED_AWAY.put(name, sent);
                var thrown = new CompletableFuture<Throwable>();
                var caller = new Thread(() -> thrown.complete(catchThrowable(() -> own.put("p", name, array))));
                caller.start();
                sent.take();
                caller.interrupt();
                assertThat(thrown.join()).isInstanceOf(NacreException.OutcomeUnknown.class);
                // A checksum would not always notice: all blocks that end in their own CRC32C have the same one.
                Arrays.fill(array, (byte) 1);
                sent.clear();
                for (int sends = 0; sends < 3; sends++) {
                    assertThat(sent.take()).isZero();
                }
            }
        }
    }

    @Test
    void moreOperationsThanTheQueueHoldsAllEnd() {
        var puts = IntStream.range(0, 10_000)
                .mapToObj(i -> client.async().put("p", "n" + i % 900, new byte[i / 900]))
                .toList();
        puts.forEach(CompletableFuture::join);
        assertThat(client.get("p", "n0")).hasSize(11);
    }

    @Test
    void refusesBadInputBeforeSendingAnything() {
        for (String name : List.of("", "é".repeat(513), "\uD800")) {
            assertThatThrownBy(() -> client.put("p", name, new byte[0]))
                    .isInstanceOf(NacreException.InvalidInput.class);
            assertThat(client.async().stat("p", name)).isCompletedExceptionally();
        }
        assertThatThrownBy(() -> client.put("p", "a", Content.of(dir.resolve("missing")), WriteOptions.NONE))
                .isInstanceOf(NacreException.InvalidInput.class);
        assertThatThrownBy(() -> client.write("p", "a", -1, Content.of(LARGE), WriteOptions.NONE))
                .isInstanceOf(NacreException.InvalidInput.class);
        assertThatThrownBy(() ->
                        client.setMetadata("p", "a", WriteOptions.NONE.withMetadata(Map.of("k", "v".repeat(4092)))))
                .isInstanceOf(NacreException.InvalidInput.class);
    }

    @Test
    void metadataSurvivesItsEncoding() {
        var entries = Map.of("", "", "ключ", "😀".repeat(1000));
        assertThat(MetadataCodec.decode(MetadataCodec.encode(entries))).isEqualTo(entries);
    }

    @Test
    void anotherClustersKeyIsNotAuthorised() {
        Key.generate().write(dir.resolve("key"));
        try (var stranger = NacreClient.connect(
                HexFormat.of().toHexDigits(ScriptedCluster.ID),
                List.of(server.address().toString()),
                dir.resolve("key"),
                NacreClient.DEFAULT_TIMEOUT)) {
            assertThatThrownBy(() -> stranger.get("p", "a")).isInstanceOf(NacreException.NotAuthorised.class);
        }
    }

    @Test
    void closingEndsWhatIsUnderWay() {
        var other = NacreClient.connect(clusterDir);
        var put = other.async().put("p", "ignored", new byte[1]);
        other.close();
        assertThatThrownBy(put::join).hasCauseInstanceOf(NacreException.OutcomeUnknown.class);
        assertThatThrownBy(() -> other.put("p", "a", new byte[1])).isInstanceOf(NacreException.Unavailable.class);
    }

    /** Starts a put of one zero, behind which the object's later operations wait until the result is completed. */
    private static CompletableFuture<Void> holdTurnOf(String name) {
        var gate = new CompletableFuture<Void>();
        var slow = new ByteArrayInputStream(new byte[1]) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                gate.join();
                return super.read(into, offset, length);
            }
        };
        assertThat(client.async().put("p", name, Content.of(slow), WriteOptions.NONE))
                .isNotDone();
        return gate;
    }

    /** What the call throws if its thread is interrupted while it waits. */
    private static Throwable interrupt(ThrowingCallable call) throws InterruptedException {
        var thrown = new CompletableFuture<Throwable>();
        var caller = new Thread(() -> thrown.complete(catchThrowable(call)));
        caller.start();
        while (caller.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        caller.interrupt();
        return thrown.join();
    }

    private static Outcome answer(Request request) {
        if (request instanceof Request.Read read) {
            if (!(read.op() instanceof ReadOp.Get get)) {
                return new Outcome.Failed(Status.NOT_FOUND);
            }
            if (get.name().equals("torn")) {
                return ScriptedCluster.serve(get, 1, get.offset() == 0 ? LARGE : new byte[LARGE.length]);
            }
            byte[] object = OBJECTS.get(get.name());
            return object == null ? new Outcome.Failed(Status.NOT_FOUND) : ScriptedCluster.serve(get, 1, object);
        }
        var write = (Request.Write) request;
        Payload data = write.op() instanceof WriteOp.Put put
                ? put.data()
                : write.op() instanceof WriteOp.Stage stage ? stage.data() : null;
        if (data != null && TURNED_AWAY.containsKey(write.name())) {
            TURNED_AWAY.get(write.name()).add(data.asBuffer().get());
            return new Outcome.Retry(false, "busy");
        }
        if (write.op() instanceof WriteOp.Put put) {
            OBJECTS.put(write.name(), put.data().toArray());
        } else if (write.op() instanceof WriteOp.Begin) {
            return new Outcome.Written(new UploadGrid(0, 5000).asResult(new Version(1, 1)));
        } else if (write.op() instanceof WriteOp.Stage stage) {
            STAGED.writeBytes(stage.data().toArray());
        } else if (write.op() instanceof WriteOp.Commit commit) {
            STAGED.writeBytes(commit.tail().toArray());
            OBJECTS.put(write.name(), STAGED.toByteArray());
            STAGED.reset();
        }
        return write.name().equals("ignored")
                ? null
                : ScriptedCluster.written(Status.OK, OBJECTS.getOrDefault(write.name(), new byte[0]));
    }
}

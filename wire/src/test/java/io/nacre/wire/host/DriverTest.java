package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.aeron.protocol.DataHeaderFlyweight;
import io.aeron.protocol.HeaderFlyweight;
import io.aeron.protocol.NakFlyweight;
import io.aeron.protocol.SetupFlyweight;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.helpers.NOPLogger;

/** Plays a peer packet by packet, knowing the ids as one who can read the traffic would. */
@Timeout(60)
class DriverTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final int STREAM = 7;
    private static final int SESSION = 9;
    private static final short FIRST = DataHeaderFlyweight.BEGIN_FLAG;
    private static final short LAST = DataHeaderFlyweight.END_FLAG;

    @TempDir
    Path directory;

    private final ByteBuffer answer = ByteBuffer.allocateDirect(256);
    private Sockets sockets;
    private Driver driver;
    private AeronStreams streams;
    private DatagramChannel peer;
    private long strays;

    @BeforeEach
    void subscribe() throws IOException {
        sockets = new Sockets(NOPLogger.NOP_LOGGER);
        driver = new Driver(directory.resolve("aeron"), sockets.selector());
        streams = new AeronStreams(driver.aeron());
        streams.subscribe(AeronUris.subscription(new InetSocketAddress(LOOPBACK, 0), SESSION), STREAM);
        turnUntil(() -> !streams.collect() && streams.localPort() != 0);
        peer = DatagramChannel.open().connect(new InetSocketAddress(LOOPBACK, streams.localPort()));
        peer.configureBlocking(false);
    }

    @AfterEach
    void close() {
        CloseHelper.closeAll(peer, driver, sockets);
    }

    @Test
    void onlyThePeersHostWithTheRightIdsGetsAnAnswerOrAFile() throws IOException {
        // Only compared with, never sent to.
        admit(InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1}));
        assertStray(setup(SESSION, Driver.TERM_BYTES));
        assertStray(data(0, FIRST, 1));
        admit(LOOPBACK);
        assertStray(setup(SESSION + 1, Driver.TERM_BYTES));
        assertStray(setup(SESSION, 1 << 30));
        assertStray(data(0, FIRST, 1).limit(HeaderFlyweight.MIN_HEADER_LENGTH));
        assertStray(data(0, FIRST, 1).put(HeaderFlyweight.TYPE_FIELD_OFFSET, (byte) HeaderFlyweight.HDR_TYPE_RTTM));
        assertStray(ByteBuffer.allocate(1));

        peer.write(setup(SESSION, Driver.TERM_BYTES));
        turnUntil(this::isAnswered);
        assertThat(directory.resolve("aeron/images")).isNotEmptyDirectory();
        assertThat(driver.filter().takeStrays()).isZero();
    }

    @Test
    void aFrameSurvivesAGapAnEmptyPacketAndTheReuseOfTheArray() throws IOException {
        admit(LOOPBACK);
        peer.write(setup(SESSION, Driver.TERM_BYTES));
        turnUntil(this::isAnswered);
        assertThat(driver.losses().areLikely(System.nanoTime())).isFalse();
        peer.write(data(0, (short) (FIRST | LAST)));
        peer.write(data(32, FIRST, 1, 2));
        peer.write(data(160, LAST, 5));
        turnUntil(() -> driver.losses().areLikely(System.nanoTime()));
        byte[] frame = new byte[8];
        turnUntil(() -> streams.receive(frame) == 0 && streams.receivedPosition() == 96);
        Arrays.fill(frame, (byte) -1);
        peer.write(data(96, (short) 0, 3, 4));
        turnUntil(() -> streams.receive(frame) == 5);
        assertThat(frame).startsWith(1, 2, 3, 4, 5);
    }

    @Test
    void aStreamThatIsRejoinedInMidFrameYieldsOnlyWholeFrames() throws IOException {
        admit(LOOPBACK);
        peer.write(setup(SESSION, Driver.TERM_BYTES));
        turnUntil(this::isAnswered);
        peer.write(data(0, FIRST, 1, 2));
        byte[] frame = new byte[8];
        turnUntil(() -> streams.receive(frame) == 0 && streams.receivedPosition() == 64);

        // Nothing arrives until Aeron gives the stream up. By then the sender is in the middle of a later frame.
        turnUntil(() -> directory.resolve("aeron/images").toFile().list().length == 0 || streams.receive(frame) > 0);
        ByteBuffer again = setup(SESSION, Driver.TERM_BYTES);
        new SetupFlyweight(again).termOffset(1024);
        List<byte[]> frames = new ArrayList<>();
        turnUntil(() -> {
            write(again.clear(), data(1024, LAST, 7), data(1088, LAST, 8), data(1152, (short) (FIRST | LAST), 9));
            for (int length = streams.receive(frame); length > 0; length = streams.receive(frame)) {
                frames.add(Arrays.copyOf(frame, length));
            }
            return streams.receivedPosition() == 1216;
        });
        assertThat(frames).containsExactly(new byte[] {9});
    }

    @Test
    void paddingDoesNotHideTheFrameInTheNextTerm() throws IOException {
        int last = Driver.TERM_BYTES - 128;
        admit(LOOPBACK);
        ByteBuffer opening = setup(SESSION, Driver.TERM_BYTES);
        new SetupFlyweight(opening).termOffset(last);
        peer.write(opening);
        turnUntil(this::isAnswered);
        byte[] frame = new byte[8];
        peer.write(data(last, (short) (FIRST | LAST), 1));
        turnUntil(() -> streams.receive(frame) == 1);

        ByteBuffer padding = data(last + 64, (short) (FIRST | LAST));
        new DataHeaderFlyweight(padding)
                .headerType(HeaderFlyweight.HDR_TYPE_PAD)
                .frameLength(64);
        ByteBuffer next = data(0, (short) (FIRST | LAST), 2, 3);
        new DataHeaderFlyweight(next).termId(1);
        peer.write(padding);
        peer.write(next);
        peer.write(ByteBuffer.allocate(1));
        turnUntil(() -> driver.filter().takeStrays() > 0);

        // On 0 the host would go to sleep, with no packet to come and wake it.
        assertThat(streams.receive(frame)).isEqualTo(2);
    }

    @Test
    void aLaterGapIsAskedForWhileAnEarlierOneIsOpen() throws IOException {
        admit(LOOPBACK);
        peer.write(setup(SESSION, Driver.TERM_BYTES));
        turnUntil(this::isAnswered);
        for (int offset : new int[] {0, 128, 320, 384}) {
            peer.write(data(offset, FIRST, 1));
        }
        Set<List<Integer>> asked = new HashSet<>();
        NakFlyweight nak = new NakFlyweight(answer);
        turnUntil(() -> {
            while (isAnswered()) {
                if (nak.headerType() == HeaderFlyweight.HDR_TYPE_NAK) {
                    asked.add(List.of(nak.termOffset(), nak.length()));
                }
            }
            return asked.size() > 1;
        });
        assertThat(asked).containsExactlyInAnyOrder(List.of(64, 64), List.of(192, 128));
    }

    @Test
    void framesCrossALossyLinkInSmallPacketsOverSeveralTerms() throws IOException {
        admit(LOOPBACK);
        SplittableRandom random = new SplittableRandom(1);
        ArrayDeque<byte[]> expected = new ArrayDeque<>();
        ByteBuffer packet = ByteBuffer.allocate(1 << 16);
        byte[] frame = new byte[SocketLink.FRAME_BYTES];
        try (DatagramChannel link = DatagramChannel.open().bind(new InetSocketAddress(LOOPBACK, 0))) {
            link.configureBlocking(false);
            streams.publish(
                    AeronUris.publication(LOOPBACK, (InetSocketAddress) link.getLocalAddress(), SESSION),
                    STREAM,
                    PacketSize.ETHERNET);
            turnUntil(() -> !streams.collect());
            SocketAddress sender = null;
            while (streams.sentPosition() < 3 * Driver.TERM_BYTES || !expected.isEmpty()) {
                assertThat(Thread.currentThread().isInterrupted()).isFalse();
                if (streams.sentPosition() < 3 * Driver.TERM_BYTES && streams.hasRoom()) {
                    byte[] next = new byte[1 + random.nextInt(random.nextBoolean() ? 100 : frame.length)];
                    random.nextBytes(next);
                    streams.send(next, next.length);
                    expected.add(next);
                }
                turn(1);
                for (SocketAddress from = link.receive(packet.clear());
                        from != null;
                        from = link.receive(packet.clear())) {
                    sender = from;
                    assertThat(packet.flip().remaining()).isLessThanOrEqualTo(PacketSize.ETHERNET);
                    if (random.nextInt(50) > 0) {
                        peer.write(packet);
                    }
                }
                while (isAnswered()) {
                    link.send(answer.flip(), sender);
                }
                for (int length = streams.receive(frame); length > 0; length = streams.receive(frame)) {
                    assertThat(Arrays.copyOf(frame, length)).isEqualTo(expected.remove());
                }
            }
        }
    }

    private void admit(InetAddress host) {
        driver.filter().open(STREAM, SESSION, host, driver.windows().open(PacketSize.MIN));
    }

    private void assertStray(ByteBuffer packet) throws IOException {
        long before = strays;
        peer.write(packet);
        turnUntil(() -> {
            strays += driver.filter().takeStrays();
            return strays > before;
        });
        turn(8);
        assertThat(isAnswered()).isFalse();
        assertThat(directory.resolve("aeron/images")).isEmptyDirectory();
    }

    private void write(ByteBuffer... packets) {
        try {
            for (ByteBuffer packet : packets) {
                peer.write(packet);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isAnswered() {
        try {
            return peer.read(answer.clear()) > 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void turn(int quietTurns) {
        try {
            sockets.select(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        driver.turn(quietTurns);
    }

    private void turnUntil(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            assertThat(Thread.currentThread().isInterrupted()).isFalse();
            turn(1);
            LockSupport.parkNanos(100_000);
        }
    }

    private static ByteBuffer setup(int session, int termBytes) {
        ByteBuffer packet = ByteBuffer.allocateDirect(SetupFlyweight.HEADER_LENGTH);
        new SetupFlyweight(packet)
                .streamId(STREAM)
                .sessionId(session)
                .termLength(termBytes)
                .mtuLength(PacketSize.MIN)
                .headerType(HeaderFlyweight.HDR_TYPE_SETUP)
                .frameLength(SetupFlyweight.HEADER_LENGTH);
        return packet;
    }

    private static ByteBuffer data(int offset, short flags, int... payload) {
        int header = DataHeaderFlyweight.HEADER_LENGTH;
        ByteBuffer packet = ByteBuffer.allocateDirect(payload.length == 0 ? header : 2 * header);
        new DataHeaderFlyweight(packet)
                .streamId(STREAM)
                .sessionId(SESSION)
                .termOffset(offset)
                .flags(flags)
                .headerType(HeaderFlyweight.HDR_TYPE_DATA)
                .frameLength(header + payload.length);
        for (int i = 0; i < payload.length; i++) {
            packet.put(header + i, (byte) payload[i]);
        }
        return packet;
    }
}

package io.nacre.wire.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.slf4j.helpers.NOPLogger;

/** A TCP stream yields the same records however it is cut. It is played many times over, to fill the largest record. */
public final class RecordFuzzer implements ReadableByteChannel {
    private static final int REPEATS = 40;
    private static Sockets sockets;

    private final ByteBuffer stream;
    private final int pieceBytes;

    private RecordFuzzer(byte[] stream, int pieceBytes) {
        this.stream = ByteBuffer.wrap(stream);
        this.pieceBytes = pieceBytes;
    }

    public static void fuzzerInitialize() throws IOException {
        sockets = new Sockets(NOPLogger.NOP_LOGGER);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length < 2) {
            return;
        }
        int untrustedRecords = input[0] & 3;
        ByteBuffer stream = ByteBuffer.allocate(REPEATS * (input.length - 2));
        while (stream.hasRemaining()) {
            stream.put(input, 2, input.length - 2);
        }
        List<Integer> whole = new RecordFuzzer(stream.array(), Integer.MAX_VALUE).digests(untrustedRecords);
        List<Integer> cut = new RecordFuzzer(stream.array(), 1 + 7 * (input[1] & 0xff)).digests(untrustedRecords);
        if (!whole.equals(cut)) {
            throw new AssertionError("the records depend on how the stream was cut");
        }
    }

    private List<Integer> digests(int untrustedRecords) {
        RecordReader reader = new RecordReader(sockets);
        TcpChannel channel = new TcpChannel(new RecordSocket(sockets), "peer");
        byte[] frame = new byte[SocketLink.FRAME_BYTES];
        List<Integer> digests = new ArrayList<>();
        while (!reader.hasEnded() && channel.ending() == null) {
            if (digests.size() == untrustedRecords) {
                reader.trust();
            }
            reader.onReadable();
            ByteBuffer record = reader.next(this);
            if (record != null) {
                digests.add(Arrays.hashCode(Arrays.copyOf(frame, channel.unwrap(record, frame))));
            }
        }
        reader.release();
        return digests;
    }

    @Override
    public int read(ByteBuffer target) {
        int count = Math.min(pieceBytes, Math.min(stream.remaining(), target.remaining()));
        target.put(stream.array(), stream.position(), count);
        stream.position(stream.position() + count);
        return count == 0 && !stream.hasRemaining() ? -1 : count;
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void close() {}
}

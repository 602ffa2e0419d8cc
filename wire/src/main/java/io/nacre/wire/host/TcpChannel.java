package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Frames as records on a TCP socket. It needs no file and no Aeron, and nothing in it names an address. */
final class TcpChannel implements Channel {
    private final RecordSocket socket;
    private final String name;
    private @Nullable CloseReason ending;

    TcpChannel(RecordSocket socket, String name) {
        this.socket = socket;
        this.name = name;
    }

    @Override
    public boolean hasRoom() {
        return socket.hasRoom();
    }

    @Override
    public void send(byte[] frame, int length) {
        socket.send(RecordSocket.FRAME, frame, length);
    }

    @Override
    public int receive(byte[] frame) {
        ByteBuffer record = ending == null ? socket.next() : null;
        return record == null ? 0 : unwrap(record, frame);
    }

    /** Like {@link #receive}, for a record that was already taken from the socket. */
    int unwrap(ByteBuffer record, byte[] frame) {
        int length = record.remaining();
        byte kind = length == 0 ? 0 : record.get();
        if (kind == RecordSocket.FRAME && length > 1) {
            record.get(frame, 0, length - 1);
            return length - 1;
        }
        boolean bye = kind == RecordSocket.BYE && length == RecordSocket.BYE_BYTES;
        ending = bye ? RecordSocket.reasonOfBye(record) : CloseReason.BROKEN;
        return 0;
    }

    @Override
    public void pause() {
        socket.pause();
    }

    @Override
    public void trust() {
        socket.trust();
    }

    @Override
    public @Nullable CloseReason ending() {
        return ending == null && socket.isGone() ? CloseReason.PEER_GONE : ending;
    }

    @Override
    public void close() {
        socket.finish(false);
    }

    @Override
    public String toString() {
        return name;
    }
}

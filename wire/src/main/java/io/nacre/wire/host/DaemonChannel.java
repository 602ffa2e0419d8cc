package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A channel that starts on TCP, and may move to Aeron once the peer is trusted. So a stranger costs one socket, and
 * gets no file and no UDP packet. A connector moves at once. An acceptor follows if the next record is READY.
 */
final class DaemonChannel implements Channel {
    private final RecordSocket socket;
    private final TcpChannel tcp;
    private final AeronCarrier aeron;
    private final boolean connector;
    private Channel current;
    private boolean undecided;

    DaemonChannel(RecordSocket socket, String name, AeronCarrier aeron, boolean connector) {
        this.socket = socket;
        this.tcp = new TcpChannel(socket, name);
        this.aeron = aeron;
        this.connector = connector;
        this.current = tcp;
    }

    @Override
    public boolean hasRoom() {
        return !undecided && current.hasRoom();
    }

    @Override
    public void send(byte[] frame, int length) {
        current.send(frame, length);
    }

    @Override
    public int receive(byte[] frame) {
        if (!undecided) {
            return current.receive(frame);
        }
        ByteBuffer first = socket.next();
        if (first == null) {
            return 0;
        }
        undecided = false;
        if (!first.hasRemaining() || first.get(0) != RecordSocket.READY) {
            return tcp.unwrap(first, frame);
        }
        moveToAeron().onRecord(first);
        return current.receive(frame);
    }

    @Override
    public void pause() {
        current.pause();
    }

    @Override
    public void trust() {
        tcp.trust();
        undecided = !connector;
        if (connector) {
            moveToAeron();
        }
    }

    @Override
    public @Nullable CloseReason ending() {
        return current.ending();
    }

    @Override
    public void close() {
        current.close();
    }

    @Override
    public String toString() {
        return tcp.toString();
    }

    private AeronChannel moveToAeron() {
        AeronChannel moved = aeron.open(socket, toString(), connector);
        moved.trust();
        current = moved;
        return moved;
    }
}

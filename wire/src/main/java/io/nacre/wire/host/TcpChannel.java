package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A channel whose frames stay on its TCP socket after the handshake. It is slow, but needs no file and no Aeron. */
final class TcpChannel implements Channel {
    /** A record's length is one byte, and counts its kind. */
    static final int FRAME_BYTES = 254;

    private final ControlSocket control;
    private final String name;
    private @Nullable CloseReason ending;

    TcpChannel(ControlSocket control, String name) {
        this.control = control;
        this.name = name;
    }

    @Override
    public int maxFrameBytes() {
        return FRAME_BYTES;
    }

    @Override
    public boolean offer(byte[] frame, int length) {
        return control.offerFrame(frame, length);
    }

    @Override
    public int receive(byte[] frame) {
        control.flush();
        ByteBuffer record = ending == null ? control.next() : null;
        if (record == null) {
            return 0;
        }
        int length = record.remaining();
        byte kind = length == 0 ? 0 : record.get();
        if (kind == ControlSocket.FRAME && length > 1) {
            record.get(frame, 0, length - 1);
            return length - 1;
        }
        boolean bye = kind == ControlSocket.BYE && length == ControlSocket.BYE_BYTES;
        ending = bye ? ControlSocket.reasonOfBye(record) : CloseReason.BROKEN;
        return 0;
    }

    @Override
    public void trust() {}

    @Override
    public @Nullable CloseReason ending() {
        return ending == null && control.isGone() ? CloseReason.PEER_GONE : ending;
    }

    /** Tells the peer that no frame follows. It hangs up once its node has had them all. */
    void finish() {
        control.sayBye(false, 0);
    }

    @Override
    public void close() {
        finish();
        control.close();
    }

    @Override
    public String toString() {
        return name;
    }
}

package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Channel;
import org.jspecify.annotations.Nullable;

/** A channel that a peer opened. Its first record says whether frames go over Aeron or stay on TCP. */
final class AcceptedChannel implements Channel {
    private final ControlSocket control;
    private final AeronChannel aeron;
    private Channel carrier;
    private boolean chosen;

    /** {@code aeron} owns {@code control}, and makes no stream unless it is trusted. */
    AcceptedChannel(ControlSocket control, AeronChannel aeron) {
        this.control = control;
        this.aeron = aeron;
        this.carrier = aeron;
    }

    @Override
    public int maxFrameBytes() {
        return carrier.maxFrameBytes();
    }

    @Override
    public boolean offer(byte[] frame, int length) {
        return carrier.offer(frame, length);
    }

    @Override
    public int receive(byte[] frame) {
        if (!chosen && control.hasNext()) {
            chosen = true;
            if (control.takeTcpOnly()) {
                carrier = new TcpChannel(control, aeron.toString());
            }
        }
        return carrier.receive(frame);
    }

    @Override
    public void trust() {
        carrier.trust();
    }

    @Override
    public @Nullable CloseReason ending() {
        return carrier.ending();
    }

    @Override
    public void close() {
        aeron.close();
    }

    @Override
    public String toString() {
        return aeron.toString();
    }
}

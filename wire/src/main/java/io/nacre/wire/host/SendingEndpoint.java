package io.nacre.wire.host;

import io.aeron.driver.MediaDriver;
import io.aeron.driver.media.SendChannelEndpoint;
import io.aeron.driver.media.UdpChannel;
import io.aeron.protocol.NakFlyweight;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Selector;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.status.AtomicCounter;
import org.jspecify.annotations.Nullable;

/** A sending UDP socket. What it receives is flow control, and news of lost packets. */
final class SendingEndpoint extends SendChannelEndpoint {
    private final SocketReadiness readiness = new SocketReadiness();
    private final LossTracker losses;
    private final Selector selector;

    SendingEndpoint(
            UdpChannel channel,
            AtomicCounter status,
            MediaDriver.Context context,
            LossTracker losses,
            Selector selector) {
        super(channel, status, context);
        this.losses = losses;
        this.selector = selector;
    }

    @Override
    public void openDatagramChannel(AtomicCounter indicator) {
        super.openDatagramChannel(indicator);
        readiness.watch(receiveDatagramChannel(), selector);
    }

    @Override
    public @Nullable InetSocketAddress receive(ByteBuffer buffer) {
        return readiness.isReady() ? readiness.after(super.receive(buffer)) : null;
    }

    @Override
    public void onNakMessage(NakFlyweight nak, UnsafeBuffer buffer, int length, InetSocketAddress source) {
        losses.note(System.nanoTime());
        super.onNakMessage(nak, buffer, length, source);
    }
}

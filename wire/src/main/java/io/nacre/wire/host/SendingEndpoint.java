package io.nacre.wire.host;

import io.aeron.driver.MediaDriver;
import io.aeron.driver.media.SendChannelEndpoint;
import io.aeron.driver.media.UdpChannel;
import io.aeron.logbuffer.FrameDescriptor;
import io.aeron.protocol.DataHeaderFlyweight;
import io.aeron.protocol.NakFlyweight;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Selector;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.status.AtomicCounter;
import org.jspecify.annotations.Nullable;

/** A sending UDP socket. What it receives is flow control, and news of lost packets. */
final class SendingEndpoint extends SendChannelEndpoint {
    private final SocketReadiness readiness = new SocketReadiness();
    private final LossTracker losses;
    private final Selector selector;

    /** The term offset and session of the run that last found the socket full, and how far it had got. */
    private long stalledPlace;

    private int stalledAt;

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

    /** Sends a run of fragments in as many packets as it takes. Aeron offers the run again unless all of it leaves. */
    @Override
    public int send(ByteBuffer run) {
        int start = run.position();
        int end = run.limit();
        if (end - start <= PacketSize.MIN) {
            return super.send(run);
        }
        run.order(ByteOrder.LITTLE_ENDIAN);
        long packetBytes = run.getLong(start + DataHeaderFlyweight.RESERVED_VALUE_OFFSET);
        long place = run.getLong(start + DataHeaderFlyweight.TERM_OFFSET_FIELD_OFFSET);
        int at = place == stalledPlace && stalledAt > start && stalledAt < end ? stalledAt : start;
        stalledAt = 0;
        while (at < end) {
            int cut = endOfFragment(run, at, end);
            while (cut < end && endOfFragment(run, cut, end) - at <= packetBytes) {
                cut = endOfFragment(run, cut, end);
            }
            int sent = super.send(run.limit(cut).position(at));
            run.limit(end);
            if (sent != cut - at) {
                stalledPlace = place;
                stalledAt = at;
                return 0;
            }
            at = cut;
        }
        return end - start;
    }

    @Override
    public void onNakMessage(NakFlyweight nak, UnsafeBuffer buffer, int length, InetSocketAddress source) {
        losses.note(System.nanoTime());
        super.onNakMessage(nak, buffer, length, source);
    }

    /** Of padding, which comes last, only the header is in the run. */
    private static int endOfFragment(ByteBuffer run, int at, int end) {
        return Math.min(end, at + BitUtil.align(run.getInt(at), FrameDescriptor.FRAME_ALIGNMENT));
    }
}

package io.nacre.wire.host;

import io.aeron.driver.DataPacketDispatcher;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.media.ImageConnection;
import io.aeron.driver.media.ReceiveChannelEndpoint;
import io.aeron.driver.media.UdpChannel;
import io.aeron.protocol.DataHeaderFlyweight;
import io.aeron.protocol.HeaderFlyweight;
import io.aeron.protocol.SetupFlyweight;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Selector;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.status.AtomicCounter;
import org.jspecify.annotations.Nullable;

/** A receiving UDP socket that shows Aeron only what the {@link PacketFilter} admits. */
final class FilteredEndpoint extends ReceiveChannelEndpoint {
    /** What all of a driver's sockets report to. */
    record Shared(PacketFilter filter, LossTracker losses, Selector selector) {}

    private final SocketReadiness readiness = new SocketReadiness();
    private final Shared shared;

    FilteredEndpoint(
            UdpChannel channel,
            DataPacketDispatcher dispatcher,
            AtomicCounter status,
            MediaDriver.Context context,
            Shared shared) {
        super(channel, dispatcher, status, context);
        this.shared = shared;
    }

    @Override
    public void openDatagramChannel(AtomicCounter indicator) {
        super.openDatagramChannel(indicator);
        readiness.watch(receiveDatagramChannel(), shared.selector);
    }

    @Override
    public @Nullable InetSocketAddress receive(ByteBuffer buffer) {
        return readiness.isReady() ? readiness.after(super.receive(buffer)) : null;
    }

    /** Aeron reuses one buffer, so a packet shorter than its header would borrow the ids of the one before. */
    @Override
    public boolean isValidFrame(UnsafeBuffer buffer, int length) {
        int needed = switch (buffer.getShort(HeaderFlyweight.TYPE_FIELD_OFFSET, ByteOrder.LITTLE_ENDIAN)) {
            case HeaderFlyweight.HDR_TYPE_DATA, HeaderFlyweight.HDR_TYPE_PAD -> DataHeaderFlyweight.HEADER_LENGTH;
            case HeaderFlyweight.HDR_TYPE_SETUP -> SetupFlyweight.HEADER_LENGTH;
            default -> Integer.MAX_VALUE;
        };
        boolean valid = length >= needed && super.isValidFrame(buffer, length);
        if (!valid) {
            shared.filter.countStray();
        }
        return valid;
    }

    @Override
    public int onDataPacket(
            DataHeaderFlyweight header, UnsafeBuffer buffer, int length, InetSocketAddress source, int transport) {
        GapDetector gapDetector = shared.filter.admit(header.streamId(), header.sessionId(), source);
        if (gapDetector == null) {
            return 0;
        }
        int covered = DataHeaderFlyweight.isHeartbeat(buffer, length) ? 0 : length;
        GapDetector.Gap gap = gapDetector.advance(header.termId(), header.termOffset(), covered);
        if (gap != null) {
            ImageConnection[] sender = {new ImageConnection(0, source)};
            sendNakMessage(sender, header.sessionId(), header.streamId(), gap.termId(), gap.termOffset(), gap.length());
        }
        return super.onDataPacket(header, buffer, length, source, transport);
    }

    @Override
    public void onSetupMessage(
            SetupFlyweight header, UnsafeBuffer buffer, int length, InetSocketAddress source, int transport) {
        // The term length sizes the image's file.
        if (header.termLength() != Driver.TERM_BYTES) {
            shared.filter.countStray();
        } else if (shared.filter.admit(header.streamId(), header.sessionId(), source) != null) {
            super.onSetupMessage(header, buffer, length, source, transport);
        }
    }

    @Override
    public void sendNakMessage(
            ImageConnection[] sources, int sessionId, int streamId, int termId, int termOffset, int length) {
        shared.losses.note(System.nanoTime());
        super.sendNakMessage(sources, sessionId, streamId, termId, termOffset, length);
    }
}

package io.nacre.wire.host;

import io.aeron.driver.DataPacketDispatcher;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.media.ImageConnection;
import io.aeron.driver.media.ReceiveChannelEndpoint;
import io.aeron.driver.media.UdpChannel;
import io.aeron.logbuffer.FrameDescriptor;
import io.aeron.protocol.DataHeaderFlyweight;
import io.aeron.protocol.HeaderFlyweight;
import io.aeron.protocol.SetupFlyweight;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Selector;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.status.AtomicCounter;
import org.jspecify.annotations.Nullable;

/** A receiving UDP socket that shows Aeron only what the {@link PacketFilter} admits. */
final class FilteredEndpoint extends ReceiveChannelEndpoint {
    /** What all of a driver's sockets report to. */
    record Shared(PacketFilter filter, LossTracker losses, Selector selector) {}

    private static final int PACKETS_PER_TURN = 32;

    private final DataHeaderFlyweight packet = new DataHeaderFlyweight();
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

    /** Aeron takes one packet in each turn, and a turn visits every stream. So this passes on a run of data by itself. */
    @Override
    public @Nullable InetSocketAddress receive(ByteBuffer buffer) {
        packet.wrap(buffer);
        for (int left = PACKETS_PER_TURN; readiness.isReady(); left--) {
            InetSocketAddress source = readiness.after(super.receive(buffer));
            if (source == null || left == 1 || packet.headerType() != HeaderFlyweight.HDR_TYPE_DATA) {
                return source;
            }
            if (isValidFrame(packet, buffer.position())) {
                onDataPacket(packet, packet, buffer.position(), source, 0);
            }
        }
        return null;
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
        int sessionId = header.sessionId();
        int streamId = header.streamId();
        PacketFilter.Inflow inflow = shared.filter.admit(streamId, sessionId, source);
        if (inflow == null) {
            return 0;
        }
        inflow.gaps()
                .onPacket(
                        header.termId(),
                        header.termOffset(),
                        covered(buffer, length),
                        System.nanoTime(),
                        (termId, offset, missing) -> ask(
                                new ImageConnection[] {new ImageConnection(0, source)},
                                sessionId,
                                streamId,
                                termId,
                                offset,
                                missing));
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
        PacketFilter.Inflow inflow = shared.filter.find(streamId, sessionId);
        if (inflow != null) {
            long nowNs = System.nanoTime();
            shared.losses.note(nowNs);
            inflow.gaps()
                    .onOldestGap(
                            termId,
                            termOffset,
                            length,
                            nowNs,
                            (term, offset, missing) -> ask(sources, sessionId, streamId, term, offset, missing));
        }
    }

    private void ask(ImageConnection[] sources, int sessionId, int streamId, int termId, int termOffset, int length) {
        shared.losses.note(System.nanoTime());
        super.sendNakMessage(sources, sessionId, streamId, termId, termOffset, length);
    }

    /** How much of its term a packet fills: nothing if it is a heartbeat, and more than its length if it ends in padding. */
    private static int covered(UnsafeBuffer packet, int length) {
        int end = 0;
        while (end <= length - DataHeaderFlyweight.HEADER_LENGTH) {
            int frameBytes = packet.getInt(end, ByteOrder.LITTLE_ENDIAN);
            if (frameBytes <= 0 || frameBytes > Driver.TERM_BYTES) {
                break;
            }
            end += BitUtil.align(frameBytes, FrameDescriptor.FRAME_ALIGNMENT);
        }
        return end;
    }
}

package io.nacre.wire.host;

import io.aeron.driver.UnicastFlowControl;
import io.aeron.logbuffer.LogBufferDescriptor;
import io.aeron.protocol.StatusMessageFlyweight;
import java.net.InetSocketAddress;

/** A sender that obeys the latest window. Aeron's keeps the largest, so an idle stream would never give its share back. */
final class LatestGrant extends UnicastFlowControl {
    private long highestPosition;

    @Override
    public long onStatusMessage(
            StatusMessageFlyweight status,
            InetSocketAddress receiver,
            long senderLimit,
            int initialTermId,
            int positionBitsToShift,
            long nowNs) {
        long position = LogBufferDescriptor.computePosition(
                status.consumptionTermId(), status.consumptionTermOffset(), positionBitsToShift, initialTermId);
        if (position < highestPosition) {
            return senderLimit;
        }
        highestPosition = position;
        return position + status.receiverWindowLength();
    }
}

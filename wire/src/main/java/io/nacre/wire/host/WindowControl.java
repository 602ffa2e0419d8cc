package io.nacre.wire.host;

import io.aeron.driver.CongestionControl;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Tells Aeron what {@link ReceiveWindows} grants a stream. {@code window} is null if its connection has just closed. */
record WindowControl(ReceiveWindows.@Nullable Window window) implements CongestionControl {
    @Override
    public long onTrackRebuild(
            long nowNs,
            long consumedPosition,
            long reportedPosition,
            long highestPosition,
            long rebuiltFrom,
            long rebuiltTo,
            boolean lossOccurred) {
        return CongestionControl.packOutcome(window == null ? 0 : window.grant(consumedPosition, nowNs), false);
    }

    /** The first grant follows in the same turn of the driver. */
    @Override
    public int initialWindowLength() {
        return 0;
    }

    @Override
    public int maxWindowLength() {
        return ReceiveWindows.MAX_WINDOW_BYTES;
    }

    @Override
    public boolean shouldMeasureRtt(long nowNs) {
        return false;
    }

    @Override
    public void onRttMeasurementSent(long nowNs) {}

    @Override
    public void onRttMeasurement(long nowNs, long rttNs, InetSocketAddress source) {}

    @Override
    public void close() {}
}

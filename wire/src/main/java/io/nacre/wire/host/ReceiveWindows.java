package io.nacre.wire.host;

import java.util.ArrayList;
import java.util.List;

/**
 * Shares a UDP socket's buffer among the streams that arrive on it, so that what their senders may have under way
 * always fits. Every stream gets a floor, which lets a heartbeat through, and the busy ones split most of the rest.
 */
final class ReceiveWindows {
    /** Aeron allows half a term. */
    static final int MAX_WINDOW_BYTES = Driver.TERM_BYTES / 2;

    /** How often it is judged which streams are busy, and how long a sender is given to hear of a smaller window. */
    static final long PERIOD_NS = 100_000_000L;

    /** One stream's share. */
    final class Window {
        private final int packetBytes;
        private int granted;

        /** What counts against the buffer: more than is granted, while the sender may still rely on an earlier grant. */
        private int held;

        private long earlierLimit;
        private long shrunkAtNs;
        private long consumedBeforePeriod;
        private long consumed;
        private boolean busy;
        private boolean closed;

        private Window(int packetBytes) {
            this.packetBytes = packetBytes;
        }

        /** The largest packet that the sender may use. */
        int packetBytes() {
            return packetBytes;
        }

        /** The bytes that the sender may send beyond {@code position}, which is how far the stream has been read. */
        int grant(long position, long nowNs) {
            if (closed) {
                return 0;
            }
            consumed = position;
            if (!busy && wasUsed()) {
                busy = true;
                busyWindows++;
            }
            if (nowNs - periodStartNs >= PERIOD_NS) {
                startPeriod(nowNs);
            }
            int wanted = Math.min(
                    MAX_WINDOW_BYTES, floor() + commonShare() + (busy ? spareBytes() / 8 * 5 / busyWindows : 0));
            if (nowNs - shrunkAtNs >= PERIOD_NS) {
                earlierLimit = 0;
            }
            if (wanted < granted) {
                earlierLimit = Math.max(earlierLimit, position + granted);
                shrunkAtNs = nowNs;
            }
            // With more streams than the buffer has floors for, a lost packet is better than a stream that never moves.
            int available = Math.max(held + bufferBytes - heldBytes, floorBytes > bufferBytes ? floor() : 0);
            granted = Math.min(wanted, available);
            hold((int) Math.max(granted, earlierLimit - position));
            return granted;
        }

        void close() {
            if (!closed) {
                closed = true;
                windows.remove(this);
                floorBytes -= floor();
                busyWindows -= busy ? 1 : 0;
                hold(0);
            }
        }

        /** Aeron reports progress only after a quarter of the window, and a packet must fit into the rest. */
        private int floor() {
            return packetBytes * 3 / 2;
        }

        private boolean wasUsed() {
            return consumed - consumedBeforePeriod > Math.min(MAX_WINDOW_BYTES, floor() + commonShare()) / 2;
        }

        private void hold(int bytes) {
            heldBytes += bytes - held;
            held = bytes;
        }
    }

    private final List<Window> windows = new ArrayList<>();
    private final int bufferBytes;
    private int floorBytes;
    private int heldBytes;
    private int busyWindows;
    private long periodStartNs;

    ReceiveWindows(int bufferBytes, long nowNs) {
        this.bufferBytes = bufferBytes;
        this.periodStartNs = nowNs;
    }

    /** Packets are smaller than the link allows if the buffer is short of floors, but not below Ethernet's. */
    Window open(int linkPacketBytes) {
        int affordable = Math.max(PacketSize.ETHERNET, (bufferBytes / 4 * 3 - floorBytes) / 12);
        Window window = new Window(PacketSize.usable(Math.min(linkPacketBytes, affordable)));
        windows.add(window);
        floorBytes += window.floor();
        return window;
    }

    /** Of this, a quarter goes to all and five eighths to the busy. The rest lets a new stream start at once. */
    private int spareBytes() {
        return Math.max(0, bufferBytes - floorBytes);
    }

    private int commonShare() {
        return spareBytes() / 4 / windows.size();
    }

    private void startPeriod(long nowNs) {
        periodStartNs = nowNs;
        busyWindows = 0;
        for (Window window : windows) {
            window.busy = window.wasUsed();
            window.consumedBeforePeriod = window.consumed;
            busyWindows += window.busy ? 1 : 0;
        }
    }
}

package io.nacre.client.internal.node;

import io.nacre.protocol.object.Admission;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The writes for one OSD: each is sent within the connection's window, or in a turn that it has asked for. */
final class WriteTurns {
    /** A larger write that was turned away asks before it is sent again, so that its bytes do not travel in vain. */
    private static final int CHEAP_BYTES = 4096;

    private static final class Asked {
        /** Null once the call no longer needs the turn. */
        @Nullable
        PgCall call;

        Asked(PgCall call) {
            this.call = call;
        }
    }

    private final Connection connection;
    private final Consumer<PgCall> transmit;
    private final Deque<Asked> asks = new ArrayDeque<>();
    private final Map<PgCall, Asked> asking = new LinkedHashMap<>();
    /** Those for which there was no ask left. */
    private final Set<PgCall> behind = new LinkedHashSet<>();

    private int window = Admission.FIRST_WINDOW_BYTES;
    private long windowUsed;

    WriteTurns(Connection connection, Consumer<PgCall> transmit) {
        this.connection = connection;
        this.transmit = transmit;
    }

    void submit(PgCall call) {
        // The stages of an upload must arrive in order. Any other write may pass those that wait.
        if (fitsWindow(call) && !(call.isStage() && (!asks.isEmpty() || !behind.isEmpty()))) {
            sendInWindow(call);
        } else {
            behind.add(call);
            advance();
        }
    }

    /** The call was answered, or has given up this send. */
    void release(PgCall call) {
        if (call.inWindow) {
            call.inWindow = false;
            windowUsed -= call.bytes;
        } else if (!behind.remove(call)) {
            Asked asked = asking.remove(call);
            if (asked != null) {
                asked.call = null;
            }
        }
    }

    void onWindow(int bytes) {
        window = bytes;
    }

    void onTurn(long committed) {
        PgCall call = takeOldest();
        if (call != null) {
            PgCallQueue queue = Objects.requireNonNull(call.queue);
            queue.committed = Math.max(queue.committed, committed);
            transmit.accept(call);
        }
        connection.send(new Admission.Spent());
        advance();
    }

    /** Returns the call that was declined, unless it has left. */
    @Nullable
    PgCall onDeclined() {
        PgCall call = takeOldest();
        advance();
        return call;
    }

    void forEachWaiting(Consumer<PgCall> action) {
        asking.keySet().forEach(action);
        behind.forEach(action);
    }

    private @Nullable PgCall takeOldest() {
        Asked oldest = asks.poll();
        PgCall call = oldest == null ? null : oldest.call;
        asking.remove(call);
        return call;
    }

    private void advance() {
        for (Iterator<PgCall> each = behind.iterator(); each.hasNext() && asks.size() < Admission.MAX_ASKS; ) {
            PgCall call = each.next();
            each.remove();
            if (fitsWindow(call) && !call.isStage()) {
                sendInWindow(call);
            } else {
                var asked = new Asked(call);
                asks.add(asked);
                asking.put(call, asked);
                PgCallQueue queue = Objects.requireNonNull(call.queue);
                connection.send(new Admission.Ask(queue.pg, queue.route.state().interval(), call.bytes));
            }
        }
    }

    private boolean fitsWindow(PgCall call) {
        return windowUsed + call.bytes <= window && (call.isFirstTry() || call.bytes <= CHEAP_BYTES);
    }

    private void sendInWindow(PgCall call) {
        call.inWindow = true;
        windowUsed += call.bytes;
        transmit.accept(call);
    }
}

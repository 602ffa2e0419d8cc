package io.nacre.client.internal.node;

import io.nacre.protocol.map.PgId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The calls for one PG: a bounded window of those being sent, and the queue behind it. */
final class Lane {
    static final int MAX_CALLS = 512;
    static final int MAX_BYTES = 8 << 20;

    final PgId pg;
    final Set<Call> window = new LinkedHashSet<>();
    final ArrayDeque<Call> queue = new ArrayDeque<>();
    Route route;
    /** The highest {@link Reply#committed} seen. */
    long committed;
    /** Whether a call in the window waits to be sent, which spares the common case a scan. */
    boolean hasUnsent;

    /** Whether the PG has answered a call, and when it last did. */
    boolean answered;

    long answeredNs;

    /** Whether a read is under way that will refresh {@link #committed}. */
    boolean probing;
    /** Why the latest send came to nothing, or empty since an answer. */
    String setback = "";

    private long windowBytes;

    Lane(PgId pg, Route route) {
        this.pg = pg;
        this.route = route;
    }

    /** Moves the first queued call into the window if it fits. */
    @Nullable
    Call admit() {
        Call call = queue.peek();
        if (call == null || window.size() == MAX_CALLS || windowBytes + call.bytes > MAX_BYTES) {
            return null;
        }
        window.add(queue.remove());
        windowBytes += call.bytes;
        return call;
    }

    void remove(Call call) {
        if (window.remove(call)) {
            windowBytes -= call.bytes;
        } else {
            queue.remove(call);
        }
        call.lane = null;
    }

    List<Call> calls() {
        List<Call> all = new ArrayList<>(window);
        all.addAll(queue);
        return all;
    }

    boolean isIdle() {
        return window.isEmpty() && queue.isEmpty();
    }

    /** Takes a newer map's word. In a new interval every call goes out again at once. */
    void follow(Route next, long nowNs) {
        if (next.state().interval() != route.state().interval()) {
            for (Call call : window) {
                call.detach();
                call.hurry(nowNs);
            }
            hasUnsent = true;
        }
        if (next.state().lossAccepted() != route.state().lossAccepted()) {
            committed = 0; // The PG's history went back.
        }
        route = next;
    }
}

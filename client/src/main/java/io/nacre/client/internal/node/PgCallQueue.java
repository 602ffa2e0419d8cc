package io.nacre.client.internal.node;

import io.nacre.protocol.map.PgId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The calls for one PG: a bounded window of those being sent, and the backlog behind it. */
final class PgCallQueue {
    static final int MAX_CALLS = 512;

    final PgId pg;
    final Set<PgCall> window = new LinkedHashSet<>();
    final ArrayDeque<PgCall> backlog = new ArrayDeque<>();
    PgRoute route;
    /** The highest {@link Reply#committed} seen. */
    long committed;
    /** Whether a call in the window waits to be sent, which spares the common case a scan. */
    boolean hasUnsent;

    /** Whether the PG has answered a call, and when it last did. */
    boolean answered;

    long answeredNs;

    /** When a call was last answered, or heard that its queue moves. It counts once the PG has answered. */
    long movedNs;

    /** The read that is under way to refresh {@link #committed}, if any. */
    @Nullable
    PgCall probe;
    /** Why the latest send came to nothing, or empty since an answer. */
    String setback = "";

    PgCallQueue(PgId pg, PgRoute route) {
        this.pg = pg;
        this.route = route;
    }

    /** Moves the first queued call into the window if it fits. */
    @Nullable
    PgCall admit() {
        PgCall call = backlog.peek();
        if (call == null || window.size() == MAX_CALLS) {
            return null;
        }
        window.add(backlog.remove());
        return call;
    }

    void remove(PgCall call) {
        if (!window.remove(call)) {
            backlog.remove(call);
        }
        call.queue = null;
    }

    List<PgCall> calls() {
        List<PgCall> all = new ArrayList<>(window);
        all.addAll(backlog);
        return all;
    }

    boolean isIdle() {
        return window.isEmpty() && backlog.isEmpty();
    }

    /** Takes a newer map's word. In a new interval every call goes out again at once. */
    void follow(PgRoute next, long nowNs) {
        if (next.state().interval() != route.state().interval()) {
            for (PgCall call : window) {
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

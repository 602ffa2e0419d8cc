package io.nacre.osd.recovery;

import io.nacre.osd.Tuning;
import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.osd.store.ObjectName;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One sweep of a recovery: find what differs, list it, and push what the target wants, all pipelined. */
final class Pass implements AutoCloseable {
    private static final int MAX_LISTINGS_IN_FLIGHT = 4;

    private final Channel channel;
    private final Tally tally;
    private final Pusher pusher;
    private final int maxBacklog;
    private final Lister lister;
    private final Deque<List<ObjectName>> listings = new ArrayDeque<>();
    private final @Nullable Descent descent;

    /** Without a descent, the lister already holds all that there is to list. */
    Pass(Channel channel, Tally tally, Pusher pusher, Tuning tuning, Lister lister, @Nullable Descent descent) {
        this.channel = channel;
        this.tally = tally;
        this.pusher = pusher;
        this.maxBacklog = MAX_LISTINGS_IN_FLIGHT * tuning.sliceObjects();
        this.lister = lister;
        this.descent = descent;
    }

    boolean isDone() {
        return (descent == null || descent.isDone())
                && !lister.hasMore()
                && listings.isEmpty()
                && pusher.backlog() == 0;
    }

    /** Takes one step in each stage whose next stage has room, and returns how many it took. */
    int advance() {
        int steps = 0;
        Order.Nodes nodes = descent != null && lister.backlog() < maxBacklog ? descent.next() : null;
        if (nodes != null) {
            tally.discoveryBytes += channel.send(nodes);
            steps++;
        }
        if (lister.hasMore() && listings.size() < MAX_LISTINGS_IN_FLIGHT && pusher.backlog() < maxBacklog) {
            Lister.Page page = lister.next();
            if (!page.isEmpty()) {
                tally.discoveryBytes += channel.send(page.toOrder());
                listings.add(page.names());
            }
            steps++;
        }
        return steps + (pusher.advance() ? 1 : 0);
    }

    void onDiffering(Response.Differing differing) {
        Objects.requireNonNull(descent).onDiffering(differing.nodes());
    }

    void onWant(Response.Want want) {
        List<ObjectName> names = listings.remove();
        for (int position : want.positions()) {
            pusher.add(names.get(position));
        }
        tally.wanted += want.positions().length;
        tally.deleted += want.deleted();
    }

    /** What is known to be wanted, and the share of the unlisted that has been wanted so far. */
    long objectsLeft() {
        long awaited = listings.stream().mapToLong(List::size).sum();
        long answered = tally.examined - awaited;
        double wantedShare = answered <= 0 ? 1 : Math.min(1, (double) tally.wanted / (double) answered);
        return pusher.backlog() + Math.round((double) (awaited + lister.remaining()) * wantedShare);
    }

    @Override
    public void close() {
        lister.close();
    }
}

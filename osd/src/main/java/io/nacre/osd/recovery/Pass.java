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

    private record Sent(List<ObjectName> names, double progress) {}

    private final Channel channel;
    private final Tally tally;
    private final Pusher pusher;
    private final int maxBacklog;
    private final Lister lister;
    private final Deque<Sent> listings = new ArrayDeque<>();
    private final @Nullable Descent descent;
    private long wanted;
    private double answered;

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
        return isListed() && pusher.backlog() == 0;
    }

    /** Takes one step in each stage whose next stage has room, and returns how many it took. */
    int advance() {
        if (pusher.needsQuiet()) {
            return listings.isEmpty() && pusher.advance() ? 1 : 0;
        }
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
                listings.add(new Sent(page.names(), lister.progress()));
            }
            steps++;
        }
        return steps + (pusher.advance() ? 1 : 0);
    }

    void onDiffering(Response.Differing differing) {
        Objects.requireNonNull(descent).onDiffering(differing.nodes());
    }

    void onWant(Response.Want want) {
        Sent listing = listings.remove();
        answered = listing.progress;
        for (int i = 0; i < want.positions().length; i++) {
            pusher.add(Wanted.of(listing.names.get(want.positions()[i]), want.staleSizes()[i]));
        }
        wanted += want.positions().length;
        tally.deleted += want.deleted();
    }

    /** Hashes are uniform, so the part of the search that has been answered tells what the rest will find. */
    long objectsLeft(long firstGuess) {
        if (answered == 0) {
            return firstGuess;
        }
        return pusher.backlog() + (isListed() ? 0 : Math.round((double) wanted * (1 - answered) / answered));
    }

    void markPending(DirtyCells cells) {
        if (descent != null) {
            descent.markPending(cells);
        }
        lister.markPending(cells);
        listings.forEach(listing -> listing.names.forEach(cells::mark));
        pusher.markPending(cells);
    }

    private boolean isListed() {
        return (descent == null || descent.isDone()) && !lister.hasMore() && listings.isEmpty();
    }

    @Override
    public void close() {
        lister.close();
    }
}

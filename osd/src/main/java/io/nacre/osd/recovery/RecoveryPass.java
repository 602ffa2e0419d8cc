package io.nacre.osd.recovery;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.PgStore;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One sweep of a recovery: find what differs, list it, and push what the target wants, all pipelined. */
final class RecoveryPass implements AutoCloseable {
    /** What to do if the roots still differ after a pass. */
    enum Next {
        DESCEND,
        /** The descent found nothing to mend, so another would find nothing either. */
        REST,
        /** The target has no room for what it lacks, and nothing more to delete. */
        GIVE_UP
    }

    private static final int MAX_LISTINGS_IN_FLIGHT = 4;

    /** In an estimate, the first guess weighs as much as this many objects found, since a few say little. */
    private static final double GUESS_WEIGHT = 64;

    private record Sent(List<Lister.Entry> entries, long commits, double progress, long missed) {}

    private final PgStore store;
    private final FollowerSession session;
    private final RecoveryCounters counters;
    private final Pusher pusher;
    private final LinkProbe link;
    private final long repairsBefore;
    private final long deletedBefore;
    private final int maxBacklog;
    private final Lister lister;
    private final Deque<Sent> listings = new ArrayDeque<>();
    private final @Nullable TreeDescent descent;
    private long missed;
    private boolean withheld;
    /** The share of the search that has been answered, and how many objects in it were wanted or missed. */
    private double answered;

    private long wanted;
    private long missedAnswered;

    /** Without a descent, the lister already holds all that there is to list. */
    RecoveryPass(
            PgStore store,
            FollowerSession session,
            RecoveryCounters counters,
            Pusher pusher,
            LinkProbe link,
            OsdLimits limits,
            Lister lister,
            @Nullable TreeDescent descent) {
        this.store = store;
        this.session = session;
        this.counters = counters;
        this.pusher = pusher;
        this.link = link;
        this.repairsBefore = counters.repairs();
        this.deletedBefore = counters.deleted;
        this.maxBacklog = MAX_LISTINGS_IN_FLIGHT * limits.sliceObjects();
        this.lister = lister;
        this.descent = descent;
    }

    boolean isDone() {
        return isListed() && pusher.backlog() == 0;
    }

    Next next() {
        if (withheld && counters.deleted == deletedBefore) {
            return Next.GIVE_UP;
        }
        return descent != null && counters.repairs() == repairsBefore ? Next.REST : Next.DESCEND;
    }

    /** Takes one step in each stage whose next stage has room, and returns how many it took. */
    int advance() {
        // Other traffic would disturb the timing of the link.
        if (pusher.backlog() > 0 && link.isMeasuring()) {
            return listings.isEmpty() && pusher.advance() ? 1 : 0;
        }
        int steps = 0;
        PrimaryMessage.Nodes nodes = descent != null && lister.backlog() < maxBacklog ? descent.next() : null;
        if (nodes != null) {
            counters.discoveryBytes += session.send(nodes);
            steps++;
        }
        if (lister.hasMore() && listings.size() < MAX_LISTINGS_IN_FLIGHT && pusher.backlog() < maxBacklog) {
            list();
            steps++;
        }
        return steps + (pusher.advance() ? 1 : 0);
    }

    void onDiffering(FollowerMessage.Differing differing) {
        Objects.requireNonNull(descent).onDiffering(differing.nodes());
    }

    /** A target without room gets no data, but still its listings: what they delete may be what fills it. */
    void onWant(FollowerMessage.Want want, boolean hasRoom) {
        int pushes = hasRoom ? want.positions().length : 0;
        withheld |= pushes < want.positions().length;
        Sent listing = listings.remove();
        answered = listing.progress;
        missedAnswered = listing.missed;
        wanted += pushes;
        noteProgress();
        for (int i = 0; i < pushes; i++) {
            want(
                    listing.entries.get(want.positions()[i]),
                    WantedObject.staleBytes(want.staleSizes()[i]),
                    listing.commits);
        }
        counters.deleted += want.deleted();
    }

    /** Hashes are uniform, so the part of the search that has been answered tells what the rest will find. */
    long objectsLeft(long firstGuess) {
        if (answered == 0) {
            return firstGuess;
        }
        double guessed = (double) Math.max(1, firstGuess + counters.pushed);
        double total = ((double) (wanted + missedAnswered) + GUESS_WEIGHT) / (answered + GUESS_WEIGHT / guessed);
        return pusher.backlog() + (isListed() ? 0 : Math.round(total * (1 - answered)));
    }

    void markPending(DirtyCells cells) {
        if (descent != null) {
            descent.markPending(cells);
        }
        lister.markPending(cells);
        listings.forEach(listing -> listing.entries.forEach(entry -> cells.mark(entry.name())));
        pusher.markPending(cells);
    }

    private void list() {
        Lister.Page page = lister.next();
        for (Lister.Entry entry : page.missed()) {
            want(entry, 0, store.commits());
        }
        missed += page.missed().size();
        if (!page.asksNothing()) {
            counters.discoveryBytes += session.send(page.toMessage());
            listings.add(new Sent(page.asked(), store.commits(), lister.progress(), missed));
        }
        noteProgress();
    }

    private void noteProgress() {
        if (listings.isEmpty()) {
            answered = lister.progress();
            missedAnswered = missed;
        }
    }

    private void want(Lister.Entry entry, long staleBytes, long listedAt) {
        pusher.add(new WantedObject(entry.name(), staleBytes, entry.meta(), listedAt));
    }

    private boolean isListed() {
        return (descent == null || descent.isDone()) && !lister.hasMore() && listings.isEmpty();
    }

    @Override
    public void close() {
        lister.close();
    }
}

package io.nacre.osd.recovery;

import io.nacre.merkle.Chunker;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.LinkSpeed;
import io.nacre.osd.peer.LinkTimer;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;

/** Decides which objects of one recovery go by hash challenges, and under {@code auto} measures the link for that. */
final class DeltaChoice implements AutoCloseable {
    /** What challenges cost an object, on top of its bytes at {@link LinkSpeed#FAST}. */
    private static final double OBJECT_SECONDS = 50e-6;

    private final OsdContext osd;
    private final PgId pg;
    private final FollowerSession session;
    private final LinkTimer timer;
    private final LinkSpeed link;
    private final PoolSettings pool;
    private final RecoveryCounters counters;
    private FollowerMessage.Index index = new FollowerMessage.Index(0, "");
    private boolean sawProspect;
    private boolean pinging;

    DeltaChoice(OsdContext osd, PgId pg, FollowerSession session, PoolSettings pool, RecoveryCounters counters) {
        this.counters = counters;
        this.osd = osd;
        this.pg = pg;
        this.session = session;
        this.timer = osd.peers().timerTo(session.follower().id());
        this.link = timer.speed();
        this.pool = pool;
    }

    void onIndex(FollowerMessage.Index news) {
        index = news;
    }

    String indexState() {
        return index.state();
    }

    ChallengeTerms terms() {
        return new ChallengeTerms(new Chunker(pool.pieceSize()), pool.delta() == DeltaMode.HASHES, index.places());
    }

    /** Takes note of an object to come. Until one could gain from challenges, the link is not measured. */
    void expect(WantedObject object, boolean large) {
        sawProspect |= isProspect(object, large);
    }

    boolean challenges(WantedObject object, long size, boolean large) {
        if (pool.delta() == DeltaMode.OFF || size <= pool.pieceSize() || !isProspect(object, large)) {
            return false;
        }
        double speed = isThrottled() ? (double) osd.pace().bytes().rate() : link.bytesPerSecond();
        double bytes = (double) size;
        return pool.delta() != DeltaMode.AUTO
                || (!isMeasuring() && speed > 0 && bytes / speed > OBJECT_SECONDS + bytes / LinkSpeed.FAST);
    }

    /** Whether data goes whole and one message at a time just now, to be timed. */
    boolean isMeasuring() {
        return pinging || (sawProspect && pool.delta() == DeltaMode.AUTO && !isThrottled() && !link.isKnown(osd.now()));
    }

    /** The size of the next sample, or 0 while a ping is on its way. The first one carries no data, and sets the clocks. */
    int nextSampleBytes() {
        if (!timer.isFreeFor(pg)) {
            return 0;
        }
        if (!timer.isPrimed()) {
            ping(false);
            return 0;
        }
        return link.sampleBytes();
    }

    void onSent(int bytes) {
        timer.onSent(bytes);
    }

    /** Times all that was sent since the last ping, whose answer showed that nothing older is on the link. */
    void endSample() {
        ping(true);
    }

    void onPong(FollowerMessage.Pong pong) {
        timer.onPong(pong.busyNanos());
        close();
    }

    @Override
    public void close() {
        pinging = false;
        timer.release(pg, osd.wake());
    }

    private void ping(boolean sample) {
        timer.onPing(pg, sample);
        pinging = true;
        counters.dataBytes += session.send(new PrimaryMessage.Ping());
    }

    private boolean isProspect(WantedObject object, boolean large) {
        return object.staleBytes() > pool.pieceSize() || (large && index.places() > 0);
    }

    /** A low {@code recovery-rate} is a slow link that needs no measuring. */
    private boolean isThrottled() {
        long rate = osd.pace().bytes().rate();
        return rate > 0 && rate < LinkSpeed.FAST;
    }
}

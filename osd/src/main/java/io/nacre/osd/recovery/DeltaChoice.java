package io.nacre.osd.recovery;

import io.nacre.merkle.Chunker;
import io.nacre.osd.delta.ChallengeTerms;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.LinkSpeed;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.PoolSettings;

/** Decides which objects of one recovery go by hash challenges, and which whole. */
final class DeltaChoice {
    /** What challenges cost an object, on top of its bytes at {@link LinkSpeed#FAST}. */
    private static final double OBJECT_SECONDS = 50e-6;

    private final PoolSettings pool;
    private final LinkProbe link;
    private FollowerMessage.Index index = new FollowerMessage.Index(0, "");

    DeltaChoice(PoolSettings pool, LinkProbe link) {
        this.pool = pool;
        this.link = link;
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
        if (pool.delta() == DeltaMode.AUTO && mayShareBytes(object, large)) {
            link.request();
        }
    }

    boolean challenges(WantedObject object, long size, boolean large) {
        if (pool.delta() == DeltaMode.OFF || size <= pool.pieceSize() || !mayShareBytes(object, large)) {
            return false;
        }
        double speed = link.bytesPerSecond();
        double bytes = (double) size;
        return pool.delta() != DeltaMode.AUTO
                || (!link.isMeasuring() && speed > 0 && bytes / speed > OBJECT_SECONDS + bytes / LinkSpeed.FAST);
    }

    /** Whether the target has a stale copy worth cutting, or an index in which to look for a large object's pieces. */
    private boolean mayShareBytes(WantedObject object, boolean large) {
        return object.staleBytes() > pool.pieceSize() || (large && index.places() > 0);
    }
}

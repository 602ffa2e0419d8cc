package io.nacre.osd.recovery;

import io.nacre.merkle.Chunker;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.delta.Terms;
import io.nacre.osd.peer.Channel;
import io.nacre.osd.peer.LinkSpeed;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.protocol.map.DeltaMode;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import org.jspecify.annotations.Nullable;

/** Decides which objects of one recovery go by hash challenges, and under {@code auto} measures the link for that. */
final class DeltaChoice implements AutoCloseable {
    /** What challenges cost an object, on top of its bytes at {@link LinkSpeed#FAST}. */
    private static final double OBJECT_SECONDS = 50e-6;

    private static final long FRESH_NANOS = 1_000_000;

    private record Reading(long idleNanos, long targetBusyNanos) {}

    private final OsdContext osd;
    private final PgId pg;
    private final Channel channel;
    private final LinkSpeed link;
    private final PoolSettings pool;
    private Response.Index index = new Response.Index(0, "");
    private boolean sawProspect;
    private int sampleBytes;
    private boolean pinging;
    private @Nullable Reading last;

    DeltaChoice(OsdContext osd, PgId pg, Channel channel, PoolSettings pool) {
        this.osd = osd;
        this.pg = pg;
        this.channel = channel;
        this.link = osd.peers().speedTo(channel.follower().id());
        this.pool = pool;
    }

    void onIndex(Response.Index news) {
        index = news;
    }

    String indexState() {
        return index.state();
    }

    Terms terms() {
        return new Terms(new Chunker(pool.pieceSize()), pool.delta() == DeltaMode.HASHES, index.places());
    }

    /** Takes note of an object to come. Until one could gain from challenges, the link is not measured. */
    void expect(Wanted object, boolean large) {
        sawProspect |= isProspect(object, large);
    }

    boolean challenges(Wanted object, long size, boolean large) {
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
        if (!link.isFreeFor(pg)) {
            return 0;
        }
        // Time spent waiting for anything else since the last answer would count as the link's.
        if (last == null || idleNanos() - last.idleNanos > FRESH_NANOS) {
            ping(0);
            return 0;
        }
        return link.sampleBytes();
    }

    /** Times the message that has just been sent, and returns the bytes that this took. */
    int ping(int bytes) {
        link.claim(pg);
        pinging = true;
        sampleBytes = bytes;
        return channel.send(new Order.Ping());
    }

    /** The link's time is that in which neither side had anything to do. A fresh JVM is slow, but its link is not. */
    void onPong(Response.Pong pong) {
        var now = new Reading(idleNanos(), pong.busyNanos());
        if (last != null && sampleBytes > 0) {
            long nanos = now.idleNanos - last.idleNanos - (now.targetBusyNanos - last.targetBusyNanos);
            link.onSample(sampleBytes, Math.max(1, nanos), osd.now());
        }
        last = now;
        close();
    }

    @Override
    public void close() {
        pinging = false;
        link.release(pg, osd.wake());
    }

    private long idleNanos() {
        return osd.now() - osd.clock().busyNanos();
    }

    private boolean isProspect(Wanted object, boolean large) {
        return object.staleBytes() > pool.pieceSize() || (large && index.places() > 0);
    }

    /** A low {@code recovery-rate} is a slow link that needs no measuring. */
    private boolean isThrottled() {
        long rate = osd.pace().bytes().rate();
        return rate > 0 && rate < LinkSpeed.FAST;
    }
}

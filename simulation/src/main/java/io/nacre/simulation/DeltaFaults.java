package io.nacre.simulation;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.storage.PieceIndex.Place;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/**
 * What can go wrong under hash challenges: an index that lies, overflows or fails, and patches that rebuild the wrong
 * bytes. The fallback would hide any fault of the protocol, so a run without garbled patches must never need it.
 */
final class DeltaFaults {
    private static final int MAX_GARBLED = 6;

    private final SimCluster cluster;
    private final RandomGenerator random;
    private final Set<String> challenged = new HashSet<>();
    private final Deque<Place> seen = new ArrayDeque<>();
    private final boolean garbling;
    private int garbled;

    DeltaFaults(SimCluster cluster) {
        this.cluster = cluster;
        random = cluster.world().random();
        garbling = random.nextInt(4) == 0;
    }

    void start(Duration span) {
        for (SimDaemon osd : cluster.osds()) {
            int fate = random.nextInt(8);
            osd.pieces().distort(places -> answer(places, fate < 2));
            if (fate == 2) {
                osd.pieces().limit(random.nextInt(20, 200));
            } else if (fate == 3) {
                cluster.world().schedule(Duration.ofNanos(random.nextLong(span.toNanos())), osd.pieces()::fail);
            }
        }
        // A trap that never springs sees every message.
        cluster.beforeNext(this::observe, delivery -> {});
    }

    /** A lie names the right hash in some other place, or in none that exists. */
    private List<Place> answer(List<Place> places, boolean lying) {
        if (places.isEmpty() || places.get(0).offset() < 0) {
            return places;
        }
        Place truth = places.get(0);
        seen.add(truth);
        Place other = seen.size() > 8 ? seen.remove() : truth;
        if (!lying || random.nextBoolean()) {
            cluster.coverage.count("delta: index hit");
            return places;
        }
        cluster.coverage.count("delta: index lies");
        long offset = random.nextBoolean() ? other.offset() : random.nextLong(-10, 20_000);
        return List.of(new Place(truth.hash(), other.pool() + random.nextInt(4) / 3, other.object(), offset));
    }

    private boolean observe(Delivery delivery) {
        if (delivery.message() instanceof ToFollower message) {
            onOrder(delivery.to() + " " + message.pg(), message.body());
        } else if (delivery.message() instanceof FromOsd.Nominate nominate
                && !garbling
                && nominate.record().delta().fallbacks() != 0) {
            throw new Violation(
                    "a rebuild matches its checksum", nominate.record().toString());
        }
        return false;
    }

    private void onOrder(String copy, PrimaryMessage order) {
        if (order instanceof PrimaryMessage.Challenge) {
            challenged.add(copy);
        } else if (order instanceof PrimaryMessage.Repop && challenged.contains(copy)) {
            cluster.coverage.count("delta: write between challenge and patch");
        } else if (order instanceof PrimaryMessage.Query) {
            challenged.remove(copy);
        } else if (order instanceof PrimaryMessage.Patch patch) {
            challenged.remove(copy);
            if (garbling && garbled < MAX_GARBLED && patch.literals().length > 0 && random.nextInt(3) == 0) {
                garbled++;
                patch.literals()[random.nextInt(patch.literals().length)] ^= 1;
            }
        }
    }
}

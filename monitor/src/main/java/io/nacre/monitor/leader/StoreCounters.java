package io.nacre.monitor.leader;

import io.nacre.monitor.rules.OsdRules;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.wire.Clock;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * Copies the counters from the OSDs' heartbeats into the map, where they expose a store that has gone back in time
 * (rule 12).
 */
final class StoreCounters {
    /** Under steady writes, how often a map is made for the counters alone. Every other map carries them too. */
    private static final long RECORD_NS = TimeUnit.SECONDS.toNanos(2);

    private final Clock clock;
    private final Map<Integer, StoreProgress> unrecorded = new TreeMap<>();
    private long recordedNs;

    StoreCounters(Clock clock) {
        this.clock = clock;
        this.recordedNs = clock.nanoTime() - RECORD_NS;
    }

    void add(ClusterMap map, FromOsd.Heartbeat heartbeat) {
        OsdInfo osd = map.osd(heartbeat.osd());
        if (osd != null && osd.nonce() == heartbeat.nonce() && heartbeat.counter() > osd.counter()) {
            unrecorded.merge(
                    osd.id(),
                    new StoreProgress(heartbeat.nonce(), heartbeat.counter()),
                    (old, now) -> old.boot() == now.boot() && old.counter() > now.counter() ? old : now);
        }
    }

    /** The map with every counter that was heard. */
    ClusterMap apply(ClusterMap map) {
        ClusterMap next = map;
        for (var heard : unrecorded.entrySet()) {
            OsdInfo osd = map.osd(heard.getKey());
            if (osd != null
                    && osd.nonce() == heard.getValue().boot()
                    && osd.counter() < heard.getValue().counter()) {
                next = OsdRules.advance(next, osd, heard.getValue().counter());
            }
        }
        return next;
    }

    boolean isDue() {
        return !unrecorded.isEmpty() && clock.nanoTime() - recordedNs >= RECORD_NS;
    }

    void onProposed() {
        if (!unrecorded.isEmpty()) {
            unrecorded.clear();
            recordedNs = clock.nanoTime();
        }
    }
}

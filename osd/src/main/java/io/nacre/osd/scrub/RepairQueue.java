package io.nacre.osd.scrub;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectName;
import io.nacre.wire.Clock;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The damage that reads, writes and recoveries have run into: what waits for repair, and what proved beyond it. */
public final class RepairQueue implements DamageListener {
    private static final int MAX_ENTRIES = 1024;

    /** How long a failed repair is believed before the next reader may cause another try. */
    private static final long HOPELESS_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** How long it counts against the PG's health, unless it is met again. */
    private static final long REPORTED_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** One chunk of an object, or a range of the tree. */
    record Spot(
            @Nullable ObjectName name, int chunk, @Nullable HashRange range) {
        ScrubScope scope() {
            return new ScrubScope(
                    range,
                    false,
                    ScrubScope.Repair.PROVEN,
                    name == null ? null : new ScrubReply.BadChunk(name.bytes(), chunk));
        }
    }

    private final Clock clock;
    private final Set<Spot> waiting = new LinkedHashSet<>();
    private final Map<Spot, Long> failedAt = new LinkedHashMap<>();

    public RepairQueue(Clock clock) {
        this.clock = clock;
    }

    @Override
    public boolean onDamage(DamageException damage) {
        return request(new Spot(damage.name(), damage.chunk(), null));
    }

    @Override
    public boolean onDrift(HashRange range) {
        return request(new Spot(null, 0, range));
    }

    /** A peering ends every repair. Whoever still needs one asks again. */
    public void clear() {
        waiting.clear();
        failedAt.clear();
    }

    /** Returns false if a repair has just failed there. A full queue drops the request: whoever needs it asks again. */
    private boolean request(Spot spot) {
        Long failed = failedAt.get(spot);
        if (failed != null && clock.nanoTime() - failed < HOPELESS_NANOS) {
            return false;
        }
        if (waiting.size() < MAX_ENTRIES) {
            waiting.add(spot);
        }
        return true;
    }

    /** It stays in the queue until it is finished, so that it is not asked for twice. */
    @Nullable
    Spot next() {
        return waiting.isEmpty() ? null : waiting.iterator().next();
    }

    void finish(Spot spot, boolean repaired) {
        waiting.remove(spot);
        failedAt.remove(spot);
        if (!repaired && failedAt.size() < MAX_ENTRIES) {
            failedAt.put(spot, clock.nanoTime());
        }
    }

    /** Damage that was met lately, and could not be repaired. */
    public int failures() {
        failedAt.values().removeIf(failed -> clock.nanoTime() - failed > REPORTED_NANOS);
        return failedAt.size();
    }

    void forgetFailures() {
        failedAt.clear();
    }
}

package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.delta.IndexedPieces;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.PrimarySession;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.wire.Clock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Builds the two sides of a recovery from what all the recoveries of an OSD share. */
public final class RecoveryFactory {
    private final Clock clock;
    private final OsdLimits limits;
    private final RecoveryBudget budget;
    private final OsdConnections connections;
    private final SpaceMonitor space;
    private final IndexedPieces pieces;
    private final Consumer<PgId> wake;

    public RecoveryFactory(
            Clock clock,
            OsdLimits limits,
            RecoveryBudget budget,
            OsdConnections connections,
            SpaceMonitor space,
            IndexedPieces pieces,
            Consumer<PgId> wake) {
        this.clock = clock;
        this.limits = limits;
        this.budget = budget;
        this.connections = connections;
        this.space = space;
        this.pieces = pieces;
        this.wake = wake;
    }

    /** Opens a session with the target, or returns null if it cannot be reached just now. */
    public @Nullable Recovery start(PgStore store, PgView view, int target, DamageListener damage) {
        FollowerSession session = connections.query(view.map().osd(target), store.pg(), view.interval());
        if (session == null) {
            return null;
        }
        var counters = new RecoveryCounters();
        var link =
                new LinkProbe(clock, store.pg(), session, connections.timerTo(target), budget.bytes(), counters, wake);
        return new Recovery(clock, limits, budget, store, view, session, link, counters, damage);
    }

    public RecoveryTarget target(
            PgStore store, PrimarySession primary, PrimaryMessage.Recover start, Supplier<PoolSettings> settings) {
        return new RecoveryTarget(clock, limits, space, pieces, store, primary, start, settings);
    }
}

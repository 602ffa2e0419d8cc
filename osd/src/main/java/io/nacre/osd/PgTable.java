package io.nacre.osd;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.StrayReleased;
import io.nacre.osd.replication.Pg;
import io.nacre.osd.replication.PgFactory;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.wire.Clock;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The PGs that this OSD holds, and whose turn it is to work. */
final class PgTable {
    private static final Logger LOG = LoggerFactory.getLogger(PgTable.class);
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(40);

    /** After this long the other PGs wait for the next cycle, so that heartbeats never wait for a slow disk. */
    private static final long CYCLE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private static final int BACKLOG_PER_CYCLE = 256;

    private final int self;
    private final Clock clock;
    private final OsdLimits limits;
    private final PgFactory factory;
    private final OsdStore store;
    private final Map<PgId, Pg> pgs = new TreeMap<>();
    private final Set<Pg> awake = new LinkedHashSet<>();
    /** PGs that were woken all at once. A few get a turn in each cycle, so that one with a message does not wait for thousands. */
    private final Set<Pg> backlog = new LinkedHashSet<>();

    /** Copies to remove. There may be thousands, so each cycle removes only a few. */
    private final StrayCopies strays;

    private long tickedAt;

    PgTable(
            int self,
            Clock clock,
            OsdLimits limits,
            OsdStore store,
            List<PgStore> copies,
            PgFactory factory,
            StrayCopies strays) {
        this.self = self;
        this.clock = clock;
        this.limits = limits;
        this.factory = factory;
        this.store = store;
        this.tickedAt = clock.nanoTime();
        this.strays = strays;
        for (PgStore copy : copies) {
            pgs.put(copy.pg(), factory.pg(copy));
        }
        LOG.info("opened {} PGs from their records and leaves", pgs.size());
    }

    /** The PG, which gets to work in this cycle. */
    @Nullable
    Pg wake(PgId id) {
        Pg pg = pgs.get(id);
        if (pg != null) {
            awake.add(pg);
        }
        return pg;
    }

    int size() {
        return pgs.size();
    }

    void wakeAll() {
        backlog.addAll(pgs.values());
    }

    /** Takes a map that shows this process up. */
    void onMap(ClusterMap map) {
        reshape(map);
        for (Pool pool : map.pools()) {
            for (int index = 0; index < pool.pgs().size(); index++) {
                if (isMine(pool.pgs().get(index))) {
                    pgs.computeIfAbsent(pool.pg(index), id -> factory.pg(store.create(id, pool.name(), 0)));
                }
            }
        }
        strays.clear();
        for (Pg pg : pgs.values()) {
            Pool pool = map.pool(pg.id().pool());
            PgState state = map.pg(pg.id());
            if (pool == null) {
                // Rule 11: only a successor of the stored map gets here, so the pool was really removed.
                pg.standDown();
                strays.addOfRemovedPool(pg);
            } else if (state != null && !isMine(state) && isCleanElsewhere(map, pool, state)) {
                pg.standDown();
                strays.add(pg, new PgView(map, pool, pg.id(), state), clock.nanoTime());
            } else if (state != null) {
                pg.onMap(new PgView(map, pool, pg.id(), state));
            }
        }
        wakeAll();
    }

    /** The map shows this process down: it leads and follows nothing. */
    void standDown() {
        pgs.values().forEach(Pg::standDown);
        strays.clear();
    }

    int advance(long now) {
        if (now - tickedAt >= TICK_NANOS && backlog.isEmpty()) {
            tickedAt = now;
            wakeAll();
        }
        int taken = 0;
        for (Iterator<Pg> each = backlog.iterator(); each.hasNext() && taken++ < BACKLOG_PER_CYCLE; each.remove()) {
            awake.add(each.next());
        }
        long treeBudget = limits.treeBudgetBytes() / Math.max(1, pgs.size());
        for (int turns = awake.size(); turns > 0 && clock.nanoTime() - now < CYCLE_NANOS; turns--) {
            Pg pg = awake.iterator().next();
            awake.remove(pg);
            if (pg.advance(treeBudget) > 0) {
                awake.add(pg);
            }
        }
        strays.ask(now);
        while (strays.removable() > 0 && clock.nanoTime() - now < CYCLE_NANOS) {
            pgs.remove(strays.removeNext());
        }
        return awake.size() + backlog.size() + strays.removable();
    }

    void onReleased(StrayReleased released) {
        strays.onReleased(released);
    }

    List<PgReport> reports() {
        return pgs.values().stream().flatMap(pg -> pg.report().stream()).toList();
    }

    /** Splits and merges the copies to their pools' PG counts, however many steps this OSD has missed. */
    private void reshape(ClusterMap map) {
        Map<PgId, List<Pg>> merging = new TreeMap<>();
        for (Pg pg : List.copyOf(pgs.values())) {
            Pool pool = map.pool(pg.id().pool());
            if (pool == null || pool.settings().pgBits() == pg.id().bits()) {
                continue;
            }
            pgs.remove(pg.id());
            if (pool.settings().pgBits() > pg.id().bits()) {
                pg.split(store, pool.settings().pgBits(), limits.idsKept())
                        .forEach(child -> pgs.put(child.id(), child));
                LOG.info(
                        "PG {}: split, now that its pool has {} PGs",
                        pg.id(),
                        pool.settings().pgs());
            } else {
                merging.computeIfAbsent(pool.pgOf(pg.id().firstHash()), id -> new ArrayList<>())
                        .add(pg);
            }
        }
        merging.forEach((id, copies) -> {
            Pool pool = Objects.requireNonNull(map.pool(id.pool()));
            pgs.put(
                    id,
                    Pg.merge(store, copies, new PgView(map, pool, id, pool.pgs().get(id.index())), limits.idsKept()));
            LOG.info("PG {}: merged from {} copies", id, copies.size());
        });
    }

    private boolean isMine(PgState state) {
        return state.up().contains(self) || state.acting().contains(self);
    }

    /** Rule 8: a stray copy stays until the whole up set is acting and up. */
    private static boolean isCleanElsewhere(ClusterMap map, Pool pool, PgState state) {
        return state.up().size() >= pool.settings().size()
                && state.acting().containsAll(state.up())
                && state.up().stream().allMatch(map::isUp);
    }
}

package io.nacre.protocol.map;

import java.util.List;

/**
 * A namespace of objects. An id is never used twice.
 *
 * @param created the epoch that created it, which is each PG's first interval
 * @param pgs the state of each PG, by index
 */
public record Pool(int id, String name, int created, PoolSettings settings, Reshape reshape, List<PgState> pgs) {
    public Pool {
        pgs = List.copyOf(pgs);
    }

    /** Whether a split or merge is still to come. */
    public boolean reshaping() {
        return reshape.targetPgs() != settings.pgs();
    }

    /** How many levels of each tree a pending split will take off, or 0. */
    public int levelsToSplit() {
        return Math.max(0, Integer.numberOfTrailingZeros(reshape.targetPgs()) - settings.pgBits());
    }

    public boolean merging() {
        return reshape.targetPgs() < settings.pgs();
    }

    public Pool with(PoolSettings newSettings, Reshape newReshape) {
        return new Pool(id, name, created, newSettings, newReshape, pgs);
    }

    public Pool withPgs(List<PgState> states) {
        return new Pool(id, name, created, settings, reshape, states);
    }

    public PgId pg(int index) {
        return new PgId(id, settings.pgBits(), index);
    }

    public PgId pgOf(long hash) {
        return PgId.of(id, settings.pgBits(), hash);
    }
}

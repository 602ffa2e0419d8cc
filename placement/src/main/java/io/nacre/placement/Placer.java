package io.nacre.placement;

import io.nacre.placement.internal.Balancer;
import io.nacre.placement.internal.HashRing;
import io.nacre.placement.internal.LeafSelector;
import io.nacre.placement.internal.PlacementHashes;
import io.nacre.placement.internal.RulePlan;
import io.nacre.placement.internal.RulePlanner;
import io.nacre.placement.internal.ShortfallDiagnosis;
import io.nacre.placement.internal.Straw2;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/** One rule, prepared by {@link Topology#placer} for a number of replicas and a set of out OSDs. Thread-safe. */
public final class Placer {
    /** The most replicas of a PG. */
    public static final int MAX_REPLICAS = 64;

    /** The most PGs that {@link #balance} takes. */
    public static final int MAX_BALANCED_PGS = 65_536;

    private final String ruleName;
    private final RulePlan plan;
    private final LeafSelector.Source selectors;

    Placer(Topology topology, Rule rule, Strategy strategy, int replicas, Set<Integer> out) {
        if (replicas < 1 || replicas > MAX_REPLICAS) {
            throw new IllegalArgumentException("cannot place " + replicas + " replicas; use 1 to " + MAX_REPLICAS);
        }
        ruleName = rule.name();
        plan = RulePlanner.plan(topology, rule, replicas, out);
        selectors = switch (strategy) {
            case STRAW -> new Straw2(plan);
            case RING -> new HashRing(plan);
        };
    }

    /**
     * Returns the distinct OSDs of a PG, the preferred primary first. There are fewer than asked for only if the rule
     * allows no more. When the PG count doubles, PG {@code 2 * pg} keeps the OSDs of {@code pg}.
     *
     * @param pg the top bits that its objects' hashes share, from 0 to {@code pgCount - 1}
     * @param pgCount a power of two
     */
    public List<Integer> place(long poolId, int pg, int pgCount) {
        return placeHash(poolId, firstHash(pg, pgCount));
    }

    /** As {@link #place}, for the PG whose range starts at {@code firstHash}. Any value is a valid test input. */
    public List<Integer> placeHash(long poolId, long firstHash) {
        return plan.osds(leaves(poolId, firstHash));
    }

    /** Says, in one line with cause and remedy, why some PGs get too few replicas; empty if all get enough. */
    public Optional<String> shortfall() {
        return ShortfallDiagnosis.explain(ruleName, plan);
    }

    /**
     * Computes the exceptions that make each OSD's share of a pool follow its weight, within the rule, moving little.
     * A PG then lives on {@code exceptions.getOrDefault(pg, place(poolId, pg, pgCount))}. Exceptions hold for this
     * placer only: compute them again whenever the topology, the out OSDs or the pool's settings change.
     *
     * @param previous where each PG was placed until now, exceptions applied, in order of PG; empty for a new pool.
     *     After a split or merge, pass the list as it was: a PG starts from the one that held its first hash.
     * @return the whole table, unmodifiable, by PG
     */
    public SortedMap<Integer, List<Integer>> balance(long poolId, int pgCount, List<List<Integer>> previous) {
        checkPgCount(pgCount);
        if (pgCount > MAX_BALANCED_PGS) {
            throw new IllegalArgumentException("cannot balance " + pgCount + " PGs; use at most " + MAX_BALANCED_PGS);
        }
        int[][] natural = new int[pgCount][];
        Arrays.setAll(natural, pg -> leaves(poolId, firstHash(pg, pgCount)));
        if (previous.isEmpty()) {
            return Balancer.exceptions(plan, natural, pg -> plan.osds(natural[pg]));
        }
        checkPgCount(previous.size());
        return Balancer.exceptions(plan, natural, pg -> previous.get((int) ((long) pg * previous.size() / pgCount)));
    }

    private int[] leaves(long poolId, long firstHash) {
        return plan.select(selectors.draw(PlacementHashes.combine(PlacementHashes.combine(0, poolId), firstHash)));
    }

    private static long firstHash(int pg, int pgCount) {
        checkPgCount(pgCount);
        if (pg < 0 || pg >= pgCount) {
            throw new IllegalArgumentException("there is no PG " + pg + "; use 0 to " + (pgCount - 1));
        }
        return Long.rotateRight(pg, Integer.numberOfTrailingZeros(pgCount));
    }

    private static void checkPgCount(int pgCount) {
        if (pgCount < 1 || Integer.bitCount(pgCount) != 1) {
            throw new IllegalArgumentException("a pool cannot have " + pgCount + " PGs; use a power of two");
        }
    }
}

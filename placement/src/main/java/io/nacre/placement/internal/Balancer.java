package io.nacre.placement.internal;

import io.nacre.placement.Placer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Evens a pool out. It keeps what the rule still allows of the previous assignment, gives homeless replicas to the
 * emptiest OSDs, and then moves replicas from the fullest to the emptiest for as long as a move helps.
 */
public final class Balancer {
    /** Bounds the search for moves, in PGs and leaves looked at. What is left over waits for the next call. */
    private static final long MAX_WORK = 50_000_000;

    private final RulePlan plan;
    private final int[][] natural;
    private final Assignment now;
    private long work;

    private Balancer(RulePlan plan, int[][] natural) {
        this.plan = plan;
        this.natural = natural;
        now = new Assignment(plan, natural.length);
    }

    /**
     * Returns the OSDs of each PG that should not be where it falls naturally.
     *
     * @param natural the leaves of each PG without exceptions
     * @param previous the OSDs that each PG has, by PG
     */
    public static SortedMap<Integer, List<Integer>> exceptions(
            RulePlan plan, int[][] natural, IntFunction<List<Integer>> previous) {
        Balancer balancer = new Balancer(plan, natural);
        balancer.keep(previous);
        balancer.returnHome();
        plan.takes().forEach(take -> balancer.level(take.range()));
        SortedMap<Integer, List<Integer>> exceptions = new TreeMap<>();
        for (int pg = 0; pg < natural.length; pg++) {
            int[] row = balancer.now.row(pg);
            int[] home = natural[pg];
            if (row.length != home.length || !Arrays.stream(row).allMatch(leaf -> RulePlan.contains(home, leaf))) {
                exceptions.put(pg, plan.osds(row));
            }
        }
        return Collections.unmodifiableSortedMap(exceptions);
    }

    private void keep(IntFunction<List<Integer>> previous) {
        Map<Integer, List<Integer>> leavesOfOsd = new HashMap<>();
        for (int leaf = 0; leaf < plan.leaves().size(); leaf++) {
            leavesOfOsd
                    .computeIfAbsent(plan.leaves().get(leaf).osd(), osd -> new ArrayList<>())
                    .add(leaf);
        }
        // Count all that stays before giving anything away, or the first PGs would see every OSD empty.
        int[][] wishes = new int[natural.length][];
        for (int pg = 0; pg < natural.length; pg++) {
            wishes[pg] = previous.apply(pg).stream()
                    .distinct()
                    .limit(Placer.MAX_REPLICAS)
                    .flatMap(osd -> leavesOfOsd.getOrDefault(osd, List.of()).stream())
                    .mapToInt(Integer::intValue)
                    .toArray();
            now.set(
                    pg,
                    plan.select(RankedSelector.preferring(
                            wishes[pg], plan.leaves().size(), leaf -> RankedSelector.BARRED)));
        }
        for (int pg = 0; pg < natural.length; pg++) {
            if (now.row(pg).length < plan.replicas() || plan.takes().size() > 1 || isNested()) {
                int[] home = natural[pg];
                int[] row = plan.select(RankedSelector.preferring(
                        wishes[pg],
                        plan.leaves().size(),
                        leaf -> 2 * now.costOfAdding(leaf) + (RulePlan.contains(home, leaf) ? 0 : 1)));
                now.set(pg, row.length < home.length ? home : row);
            }
        }
    }

    /** Under a rule such as "two hosts, two OSDs in each", a full row may still have the wrong shape. */
    private boolean isNested() {
        return plan.takes().get(0).levels().stream().skip(1).anyMatch(level -> level.count() > 1);
    }

    /** Undoing an exception is the best move: the table shrinks, and an OSD that was out may still have the data. */
    private void returnHome() {
        int[] quotas = now.quotas();
        for (int pg = 0; pg < natural.length; pg++) {
            for (int to : natural[pg]) {
                for (int from : now.row(pg)) {
                    if (now.count(from) > quotas[from]
                            && now.count(to) < quotas[to] - 1
                            && !RulePlan.contains(natural[pg], from)
                            && helps(from, to)
                            && plan.mayReplace(now.row(pg), from, to)
                            && move(pg, from, to)) {
                        break;
                    }
                }
            }
        }
    }

    private void level(RulePlan.Range range) {
        Comparator<Integer> byId = Comparator.naturalOrder();
        TreeSet<Integer> fullest = new TreeSet<>(Comparator.<Integer>comparingLong(leaf -> -now.gainOfRemoving(leaf))
                .thenComparing(byId));
        TreeSet<Integer> emptiest = new TreeSet<>(
                Comparator.<Integer>comparingLong(now::costOfAdding).thenComparing(byId));
        IntStream.range(range.from(), range.to()).forEach(emptiest::add);
        // A leaf that can give nothing away sits out the pass; the moves of others may free it for the next.
        for (boolean moved = true; moved; ) {
            moved = false;
            fullest.addAll(emptiest);
            while (!fullest.isEmpty() && work < MAX_WORK) {
                int from = Objects.requireNonNull(fullest.pollFirst());
                Move move = findMove(from, emptiest);
                if (move != null) {
                    // Both sets are ordered by counts, so a leaf leaves them before its count changes.
                    emptiest.remove(from);
                    emptiest.remove(move.to());
                    fullest.remove(move.to());
                    now.set(move.pg(), move.row());
                    emptiest.addAll(List.of(from, move.to()));
                    fullest.addAll(List.of(from, move.to()));
                    moved = true;
                }
            }
        }
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Move(int pg, int to, int[] row) {}

    private @Nullable Move findMove(int from, Iterable<Integer> emptiest) {
        for (int to : emptiest) {
            if (!helps(from, to) || work >= MAX_WORK) {
                break;
            }
            work += now.count(from);
            Move best = null;
            int bestMerit = -1;
            for (int pg : now.pgs(from)) {
                int merit = merit(pg, from, to);
                if (merit > bestMerit && plan.mayReplace(now.row(pg), from, to)) {
                    int[] row = replaced(pg, from, to);
                    if (allowed(row)) {
                        best = new Move(pg, to, row);
                        bestMerit = merit;
                    }
                }
            }
            if (best != null) {
                return best;
            }
        }
        return null;
    }

    /** Ranks equal moves by how few exceptions they leave. */
    private int merit(int pg, int from, int to) {
        return (RulePlan.contains(natural[pg], to) ? 2 : 0) + (RulePlan.contains(natural[pg], from) ? 0 : 1);
    }

    private boolean helps(int from, int to) {
        return now.costOfAdding(to) < now.gainOfRemoving(from);
    }

    private boolean move(int pg, int from, int to) {
        int[] row = replaced(pg, from, to);
        boolean allowed = allowed(row);
        if (allowed) {
            now.set(pg, row);
        }
        return allowed;
    }

    private int[] replaced(int pg, int from, int to) {
        return Arrays.stream(now.row(pg)).map(leaf -> leaf == from ? to : leaf).toArray();
    }

    /** The rule has the last word: it must give exactly this row when these leaves win. */
    private boolean allowed(int[] row) {
        work += plan.leaves().size();
        return Arrays.equals(
                row, plan.select(RankedSelector.preferring(row, plan.leaves().size(), leaf -> 0)));
    }
}

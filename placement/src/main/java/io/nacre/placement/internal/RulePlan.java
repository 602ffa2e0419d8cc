package io.nacre.placement.internal;

import io.nacre.placement.Step;
import java.util.Arrays;
import java.util.List;

/**
 * A rule laid over a hierarchy. The OSDs that each take can use are numbered as leaves, depth first, so every bucket
 * that the rule can choose is a range of leaves. A choice bars that range, and so never needs a retry.
 *
 * @param takes one for each run of steps from take to emit
 */
public record RulePlan(int replicas, List<Leaf> leaves, List<Take> takes) {
    /**
     * An OSD that can hold data.
     *
     * @param weight positive, in the units of a Weight
     * @param take the index of the take that reaches it
     * @param groups the item that holds it at each of that take's levels; the last is the leaf alone
     */
    record Leaf(int osd, long weight, int take, List<Range> groups) {}

    /** The leaves from {@code from} up to, but without, {@code to}. */
    record Range(int from, int to) {
        boolean contains(int leaf) {
            return leaf >= from && leaf < to;
        }
    }

    /** One choice: at most {@code count} distinct items of a type. */
    record Level(int count, String type) {}

    record Take(Step.Take step, Range range, List<Level> levels) {}

    /** Returns the leaves that a selector picks within the rule, in order. */
    public int[] select(LeafSelector selector) {
        int[] chosen = new int[replicas];
        int size = 0;
        for (Take take : takes) {
            barChosen(selector, take.range(), chosen, size);
            size = fill(selector, take.levels(), 0, take.range(), chosen, size);
        }
        return size == replicas ? chosen : Arrays.copyOf(chosen, size);
    }

    public List<Integer> osds(int[] chosen) {
        Integer[] osds = new Integer[chosen.length];
        Arrays.setAll(osds, i -> leaves.get(chosen[i]).osd());
        return List.of(osds);
    }

    /** A quick test that a row keeps its shape if {@code to} takes the place of {@code from}. */
    boolean mayReplace(int[] row, int from, int to) {
        Leaf leaving = leaves.get(from);
        Leaf arriving = leaves.get(to);
        if (leaving.take() != arriving.take()) {
            return false;
        }
        for (int depth = 0; depth < leaving.groups().size(); depth++) {
            Range left = leaving.groups().get(depth);
            Range entered = arriving.groups().get(depth);
            for (int other : row) {
                if (other != from && left.contains(other) != entered.contains(other)) {
                    return false;
                }
            }
        }
        return true;
    }

    static boolean contains(int[] row, int leaf) {
        for (int member : row) {
            if (member == leaf) {
                return true;
            }
        }
        return false;
    }

    /** Two takes may reach one OSD, which still holds one replica only. */
    private void barChosen(LeafSelector selector, Range range, int[] chosen, int size) {
        for (int i = 0; i < size; i++) {
            int osd = leaves.get(chosen[i]).osd();
            for (int leaf = range.from(); leaf < range.to(); leaf++) {
                if (leaves.get(leaf).osd() == osd) {
                    selector.bar(leaf, leaf + 1);
                }
            }
        }
    }

    private int fill(LeafSelector selector, List<Level> levels, int depth, Range within, int[] chosen, int filled) {
        int size = filled;
        for (int left = levels.get(depth).count(); left > 0 && size < replicas; left--) {
            int winner = selector.pick(within.from(), within.to(), size);
            if (winner == LeafSelector.NONE) {
                break;
            }
            Range group = leaves.get(winner).groups().get(depth);
            if (depth == levels.size() - 1) {
                chosen[size++] = winner;
            } else {
                size = fill(selector, levels, depth + 1, group, chosen, size);
            }
            selector.bar(group.from(), group.to());
        }
        return size;
    }
}

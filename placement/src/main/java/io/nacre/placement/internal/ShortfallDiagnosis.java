package io.nacre.placement.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds out why a rule leaves PGs with too few replicas. */
public final class ShortfallDiagnosis {
    private static final int OVERLAP_PROBES = 256;

    /** The fewest replicas that a part of a rule can yield, and why that is fewer than its steps ask for, if it is. */
    private record Worst(int replicas, Optional<String> cause) {}

    private ShortfallDiagnosis() {}

    public static Optional<String> explain(String rule, RulePlan plan) {
        int replicas = plan.replicas();
        int asked = 0;
        int fewest = 0;
        List<String> causes = new ArrayList<>();
        for (RulePlan.Take take : plan.takes()) {
            Worst worst = worst(plan, take, 0, take.range());
            fewest += worst.replicas();
            worst.cause().ifPresent(causes::add);
            asked += take.levels().stream()
                    .mapToInt(RulePlan.Level::count)
                    .reduce(1, (a, b) -> Math.min(replicas, a * b));
        }
        if (asked < replicas) {
            causes.add("its steps ask for only " + asked + "; raise their counts");
        }
        if (fewest >= replicas && plan.takes().size() > 1) {
            fewest = probe(plan);
            causes.add("its takes compete for the same OSDs; add OSDs");
        }
        if (fewest >= replicas) {
            return Optional.empty();
        }
        return Optional.of("rule '" + rule + "' can be sure of only " + fewest + " of " + replicas + " replicas: "
                + String.join(". Also, ", causes) + ", or use fewer replicas");
    }

    private static Worst worst(RulePlan plan, RulePlan.Take take, int depth, RulePlan.Range within) {
        if (depth == take.levels().size()) {
            return new Worst(1, Optional.empty());
        }
        List<Worst> groups = new ArrayList<>();
        for (int leaf = within.from(); leaf < within.to(); ) {
            RulePlan.Range group = plan.leaves().get(leaf).groups().get(depth);
            groups.add(worst(plan, take, depth + 1, group));
            leaf = group.to();
        }
        int count = Math.min(plan.replicas(), take.levels().get(depth).count());
        List<Worst> poorest = groups.stream()
                .sorted(Comparator.comparingInt(Worst::replicas))
                .limit(count)
                .toList();
        Optional<String> cause = groups.size() < count
                ? Optional.of(tooFew(plan, take, depth, within, groups.size()))
                : poorest.stream().flatMap(group -> group.cause().stream()).findFirst();
        return new Worst(poorest.stream().mapToInt(Worst::replicas).sum(), cause);
    }

    private static String tooFew(RulePlan plan, RulePlan.Take take, int depth, RulePlan.Range within, int found) {
        RulePlan.Level level = take.levels().get(depth);
        String place = depth == 0
                ? "'" + take.step().bucket() + "'"
                : "the " + take.levels().get(depth - 1).type() + " of osd."
                        + plan.leaves().get(within.from()).osd();
        String deviceClass = take.step().deviceClass();
        return "it needs " + level.count() + " of type " + level.type() + " under " + place + " and finds " + found
                + ", counting only OSDs that are in" + (deviceClass.isEmpty() ? "" : ", have class " + deviceClass)
                + " and weigh more than 0; add more";
    }

    /** What overlapping takes leave for each other depends on the draw, so it is sampled. */
    private static int probe(RulePlan plan) {
        Straw2 straws = new Straw2(plan);
        return IntStream.range(0, OVERLAP_PROBES)
                .map(seed -> plan.select(straws.draw(PlacementHashes.combine(0, seed))).length)
                .min()
                .orElseThrow();
    }
}

package io.nacre.placement;

import io.nacre.placement.internal.CrushNames;
import java.util.List;

/**
 * Says how replicas spread over the hierarchy.
 *
 * @param id unique among rules, zero or more
 * @param name unique among rules
 * @param steps one or more runs of a take, choices that end at devices, and an emit
 */
public record Rule(int id, String name, List<Step> steps) {
    /** The most steps in a rule. */
    public static final int MAX_STEPS = 64;

    public Rule {
        CrushNames.check("rule name", name);
        steps = List.copyOf(steps);
        if (id < 0) {
            throw new IllegalArgumentException("rule '" + name + "' has id " + id + "; use 0 or more");
        }
        if (steps.size() > MAX_STEPS) {
            throw new IllegalArgumentException("rule '" + name + "' is too long; use at most " + MAX_STEPS + " steps");
        }
    }

    /** Returns a rule that puts each replica in its own {@code domain} under {@code root}; the class may be empty. */
    public static Rule spread(int id, String name, String root, String domain, String deviceClass) {
        return new Rule(
                id,
                name,
                List.of(
                        new Step.Take(root, deviceClass),
                        new Step.Choose(Step.Mode.FIRSTN, 0, domain, true),
                        new Step.Emit()));
    }
}

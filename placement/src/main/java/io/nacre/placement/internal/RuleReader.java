package io.nacre.placement.internal;

import io.nacre.placement.Placer;
import io.nacre.placement.Rule;
import io.nacre.placement.Step;
import io.nacre.placement.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the rules of a map's text. */
final class RuleReader {
    private static final List<String> RULE_WORDS =
            List.of("id", "type", "step", "min_size", "max_size", "ruleset", "}");
    private static final List<String> STEPS = List.of(
            "take",
            "choose",
            "chooseleaf",
            "emit",
            "set_choose_tries",
            "set_choose_local_tries",
            "set_choose_local_fallback_tries",
            "set_chooseleaf_tries",
            "set_chooseleaf_vary_r",
            "set_chooseleaf_stable");

    private final Tokenizer in;
    private final HierarchyReader hierarchy;
    private final Map<String, List<Step>> rules = new LinkedHashMap<>();
    private final Map<String, Integer> ids = new HashMap<>();

    RuleReader(Tokenizer in, HierarchyReader hierarchy) {
        this.in = in;
        this.hierarchy = hierarchy;
    }

    void read(List<String> types) {
        Token name = in.next();
        List<Step> steps = new ArrayList<>();
        if (rules.putIfAbsent(name.name("rule name"), steps) != null) {
            throw name.error("rule '" + name.text() + "' is already defined; rename one");
        }
        name.check(() -> TopologyCheck.limit("rules", rules.size(), Topology.MAX_RULES));
        StepCheck check = new StepCheck(types, hierarchy.bucketNames());
        in.expect("{");
        while (!in.peek().is("}")) {
            Token word = in.next();
            switch (word.text()) {
                case "id", "ruleset" -> readId(name.text());
                case "type" -> readKind();
                case "min_size", "max_size" -> readSize(word);
                case "step" ->
                    readStep(types)
                            .ifPresent(step -> word.check(() -> {
                                check.accept(step);
                                steps.add(step);
                                TopologyCheck.limit("steps", steps.size(), Rule.MAX_STEPS);
                            }));
                default -> throw word.unknown("word in rule '" + name.text() + "':", RULE_WORDS);
            }
        }
        in.next().check(check::finish);
    }

    /** A rule without an id gets the lowest that is free. */
    List<Rule> finish() {
        List<Rule> all = new ArrayList<>();
        rules.forEach((name, steps) -> {
            int free = 0;
            while (ids.containsValue(free)) {
                free++;
            }
            int id = ids.getOrDefault(name, free);
            ids.put(name, id);
            all.add(new Rule(id, name, steps));
        });
        return all;
    }

    private void readId(String rule) {
        Token id = in.next();
        int number = id.natural("a rule id");
        if (ids.containsKey(rule)) {
            throw id.error("rule '" + rule + "' already has an id; remove one");
        }
        if (ids.containsValue(number)) {
            throw id.error("rule id " + number + " is already used; choose another");
        }
        ids.put(rule, number);
    }

    private void readKind() {
        Token kind = in.next();
        if (kind.text().startsWith("msr_")) {
            throw kind.error("multi-step retry rules are not supported; use 'type replicated' and choose steps");
        }
        if (kind.oneOf("rule type", List.of("replicated", "erasure")).equals("erasure")) {
            in.passOver(kind, "type erasure", "the rule places whole replicas");
        }
    }

    private void readSize(Token word) {
        int size = in.next().natural("a size");
        boolean limits = word.is("min_size") ? size > 1 : size < Placer.MAX_REPLICAS;
        if (limits) {
            in.passOver(word, word.text(), "a rule serves pools of any size");
        }
    }

    private Optional<Step> readStep(List<String> types) {
        Token verb = in.next();
        return switch (verb.oneOf("step", STEPS)) {
            case "take" -> Optional.of(readTake());
            case "choose", "chooseleaf" -> Optional.of(readChoose(types, verb.is("chooseleaf")));
            case "emit" -> Optional.of(new Step.Emit());
            default -> {
                in.next().natural("a value");
                in.passOver(verb, "step " + verb.text(), "placement never retries");
                yield Optional.empty();
            }
        };
    }

    private Step readTake() {
        Token bucket = in.next();
        bucket.oneOf("bucket", hierarchy.bucketNames());
        String deviceClass = in.deviceClass();
        if (!deviceClass.isEmpty() && !hierarchy.classes().contains(deviceClass)) {
            // Not an error: the rule may be waiting for its first such device.
            in.warn(
                    bucket,
                    "no device has class '" + deviceClass + "', so this take places nothing; "
                            + CrushNames.suggest(deviceClass, hierarchy.classes()));
        }
        return new Step.Take(bucket.text(), deviceClass);
    }

    private Step readChoose(List<String> types, boolean leaf) {
        String mode = in.next().oneOf("mode", List.of("firstn", "indep"));
        int count = in.next().integer("a count", -Placer.MAX_REPLICAS, Placer.MAX_REPLICAS);
        in.expect("type");
        String type = in.next().oneOf("type", types);
        return new Step.Choose(mode.equals("indep") ? Step.Mode.INDEP : Step.Mode.FIRSTN, count, type, leaf);
    }
}

package io.nacre.placement.internal;

import io.nacre.placement.Bucket;
import io.nacre.placement.CrushText;
import io.nacre.placement.Device;
import io.nacre.placement.Rule;
import io.nacre.placement.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the top level of Ceph's text format. As in Ceph, everything is defined before it is used. */
public final class CrushReader {
    private static final List<String> KEYWORDS = List.of("device", "type", "rule", "tunable", "choose_args");

    private final Tokenizer in;
    private final HierarchyReader hierarchy;
    private final RuleReader rules;
    private final Map<Integer, String> types = new TreeMap<>();
    private boolean typesInUse;

    private CrushReader(String text) {
        in = new Tokenizer(text);
        hierarchy = new HierarchyReader(in);
        rules = new RuleReader(in, hierarchy);
    }

    public static CrushText read(String text) {
        return new CrushReader(text).readAll();
    }

    private CrushText readAll() {
        while (!in.peek().isEnd()) {
            Token word = in.next();
            switch (word.text()) {
                case "device" -> hierarchy.readDevice();
                case "type" -> readType(word);
                case "rule" -> rules.read(useTypes(word));
                case "tunable" -> skipTunable(word);
                case "choose_args" -> skipChooseArgs(word);
                default -> readBucket(word);
            }
        }
        Token end = in.peek();
        if (hierarchy.bucketNames().isEmpty()) {
            throw end.error("the map has no buckets; give the whole output of 'crushtool -d'");
        }
        List<String> typeNames = useTypes(end);
        List<Device> devices = hierarchy.finishDevices();
        List<Bucket> buckets = hierarchy.finishBuckets();
        List<Rule> allRules = rules.finish();
        if (allRules.isEmpty()) {
            in.warn(end, "the map has no rules, so no pool can use it");
        }
        return new CrushText(end.build(() -> new Topology(typeNames, devices, buckets, allRules)), in.warnings());
    }

    private void readType(Token word) {
        if (typesInUse) {
            throw word.error("this type comes too late; move it above the buckets and rules");
        }
        Token id = in.next();
        int number = id.natural("a type id");
        Token name = in.next();
        if (types.containsValue(name.name("type name"))) {
            throw name.error("type '" + name.text() + "' is already defined; choose another name");
        }
        if (types.putIfAbsent(number, name.text()) != null) {
            throw id.error("type id " + number + " is already used; choose another");
        }
        word.check(() -> TopologyCheck.limit("types", types.size(), Topology.MAX_RULES));
    }

    private List<String> useTypes(Token user) {
        if (!types.containsKey(0)) {
            throw user.error("devices have no type; add 'type 0 osd' to the types above");
        }
        typesInUse = true;
        return List.copyOf(types.values());
    }

    private void readBucket(Token type) {
        List<String> words = new ArrayList<>(KEYWORDS);
        types.forEach((id, name) -> {
            if (id > 0) {
                words.add(name);
            }
        });
        type.oneOf("keyword or bucket type", words);
        useTypes(type);
        hierarchy.readBucket(type.text());
    }

    private void skipTunable(Token word) {
        String name = in.next().name("tunable name");
        in.next().integer("a value", Integer.MIN_VALUE, Integer.MAX_VALUE);
        in.passOver(word, "tunable " + name, "placement has no tunables");
    }

    private void skipChooseArgs(Token word) {
        in.next().name("choose_args id");
        in.expect("{");
        for (int depth = 1; depth > 0; ) {
            Token token = in.next();
            if (token.isEnd()) {
                throw word.error("this choose_args block never ends; add the missing '}'");
            } else if (token.is("{")) {
                depth++;
            } else if (token.is("}")) {
                depth--;
            }
        }
        in.passOver(word, "choose_args", "the balancer takes the place of weight sets");
    }
}

package io.nacre.placement;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;

/** Any text is refused with a printable message, or is a map that survives both formats and places distinct OSDs. */
public final class CrushFuzzer {
    private CrushFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Topology topology;
        try {
            CrushText parsed = CrushText.parse(new String(input, StandardCharsets.UTF_8));
            parsed.warnings().forEach(warning -> checkPrintable(warning.message()));
            topology = parsed.topology();
        } catch (CrushSyntaxException refused) {
            checkPrintable(refused.getMessage());
            return;
        }
        if (!CrushText.parse(CrushText.format(topology)).topology().equals(topology)) {
            throw new AssertionError("changed by a round trip through text");
        }
        if (!Topology.fromBytes(topology.toBytes()).equals(topology)) {
            throw new AssertionError("changed by a round trip through bytes");
        }
        for (Rule rule : topology.rules()) {
            for (Strategy strategy : Strategy.values()) {
                List<Integer> osds =
                        topology.placer(rule.name(), strategy, 3, Set.of()).place(1, 0, 8);
                if (osds.size() > 3 || Set.copyOf(osds).size() != osds.size()) {
                    throw new AssertionError(rule.name() + " placed " + osds);
                }
            }
        }
    }

    private static void checkPrintable(String message) {
        if (message.chars().anyMatch(Character::isISOControl)) {
            throw new AssertionError("a control character in a message");
        }
    }
}

package io.nacre.tools.status;

import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Grids and strips in ASCII, which needs no colour and no font. */
public final class AsciiDrawing {
    private static final int WIDTH = 64;
    private static final int LEVELS = Integer.numberOfTrailingZeros(WIDTH);
    private static final String SHADES = ".:+*#";

    private AsciiDrawing() {}

    /** The pool's grid, and then at most {@code maxStrips} of its recoveries. */
    public static List<String> pool(ClusterOverview.Pool pool, int maxStrips) {
        List<String> lines = new ArrayList<>();
        String totals = pool.objects() == null || pool.bytes() == null
                ? ""
                : ", " + Text.count(pool.objects(), "object") + ", " + Text.bytes(pool.bytes());
        lines.add("pool " + pool.name() + ": " + Text.count(pool.grid().size(), "PG") + totals);
        for (int from = 0; from < pool.grid().size(); from += WIDTH) {
            StringBuilder row = new StringBuilder();
            pool.grid().stream()
                    .skip(from)
                    .limit(WIDTH)
                    .forEach(state -> row.append(pool.states().get(state).look().glyph()));
            lines.add(labelled(pool.id() + "." + from, row));
        }
        lines.add(labelled(
                "",
                Stream.of(PgDisplayState.values())
                        .filter(look -> pool.count(look) > 0)
                        .map(look -> "(" + look.glyph() + ") " + Text.count(pool.count(look)) + " " + Text.word(look))
                        .collect(Collectors.joining("  "))));
        for (RunningRecovery recovery :
                pool.recoveries().stream().limit(maxStrips).toList()) {
            lines.add(labelled(recovery.pg(), describe(recovery)));
            lines.add(labelled("", strip(recovery)));
        }
        if (pool.recoveries().size() > maxStrips) {
            lines.add(labelled(
                    "", "and " + (pool.recoveries().size() - maxStrips) + " more: osdctl pg tree " + pool.name()));
        }
        return lines;
    }

    /** The top levels of the PG's tree, with {@code #} across each node that has work left below it. */
    public static List<String> tree(RunningRecovery recovery, int height) {
        List<String> lines = new ArrayList<>();
        lines.add(labelled("recovery", describe(recovery)));
        for (int level = 0; level <= Math.min(LEVELS, height); level++) {
            int cells = recovery.cells() >> level;
            StringBuilder row = new StringBuilder();
            for (int node = 0; node < 1 << level; node++) {
                row.append((recovery.dirtyIn(node * cells, (node + 1) * cells) > 0 ? "#" : ".").repeat(WIDTH >> level));
            }
            lines.add(labelled("level " + level, row));
        }
        lines.add(labelled("dirty", strip(recovery)));
        lines.add(labelled(
                "hashes",
                recovery.first() + " ".repeat(WIDTH - 2 * recovery.first().length()) + recovery.last()));
        return lines;
    }

    /** The hash space from left to right. Only a column with no work left is a dot. */
    static String strip(RunningRecovery recovery) {
        int cells = recovery.cells() / WIDTH;
        StringBuilder strip = new StringBuilder();
        for (int column = 0; column < WIDTH; column++) {
            int dirty = recovery.dirtyIn(column * cells, (column + 1) * cells);
            strip.append(SHADES.charAt((dirty * (SHADES.length() - 1) + cells - 1) / cells));
        }
        return strip.toString();
    }

    private static String describe(RunningRecovery recovery) {
        return "osd." + recovery.source() + " -> osd." + recovery.target() + " by " + Text.word(recovery.method())
                + ": "
                + Text.count(recovery.pushed()) + " pushed, " + Text.count(recovery.objectsLeft()) + " left, "
                + (100 * recovery.dirtyIn(0, recovery.cells()) + recovery.cells() - 1) / recovery.cells() + "% dirty";
    }

    public static String labelled(String label, CharSequence text) {
        return "%-9s %s".formatted(label, text);
    }
}

package io.nacre.placement.internal;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a name may be, and how to speak of a wrong one. */
public final class CrushNames {
    private static final int MAX_LENGTH = 255;
    private static final int MAX_QUOTED = 60;
    private static final int MAX_LISTED = 8;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_.-]{1," + MAX_LENGTH + "}");

    private CrushNames() {}

    public static void check(String what, String name) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(quote(name) + " is not a valid " + what + "; use 1 to " + MAX_LENGTH
                    + " ASCII letters, digits, '-', '_' or '.'");
        }
    }

    public static void checkClass(String deviceClass) {
        if (!deviceClass.isEmpty()) {
            check("device class", deviceClass);
        }
    }

    /** Quotes a user's word, short and in printable ASCII, so that it is safe in a terminal and look-alikes show. */
    static String quote(String word) {
        StringBuilder quoted = new StringBuilder("'");
        word.chars()
                .limit(MAX_QUOTED)
                .forEach(c -> quoted.append(
                        c >= ' ' && c <= '~' ? Character.toString(c) : String.format(Locale.ROOT, "\\u%04x", c)));
        return quoted.append(word.length() > MAX_QUOTED ? "...'" : "'").toString();
    }

    public static String unknown(String what, String word, Collection<String> known) {
        return "unknown " + what + " " + quote(word) + "; " + suggest(word, known);
    }

    static String suggest(String word, Collection<String> known) {
        if (known.isEmpty()) {
            return "define it first";
        }
        return nearest(word, known)
                .map(near -> "did you mean '" + near + "'?")
                .orElseGet(() -> "use one of: "
                        + known.stream().limit(MAX_LISTED).collect(Collectors.joining(", "))
                        + (known.size() > MAX_LISTED ? ", ..." : ""));
    }

    private static Optional<String> nearest(String word, Collection<String> known) {
        String nearest = null;
        int best = word.length() < 4 ? 2 : 3;
        for (String candidate : known) {
            if (Math.abs(candidate.length() - word.length()) < best) {
                int distance = distance(word.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
                if (distance < best) {
                    best = distance;
                    nearest = candidate;
                }
            }
        }
        return Optional.ofNullable(nearest);
    }

    /** The typing slips between two words: a letter added, dropped or replaced, or two neighbours swapped. */
    public static int distance(String a, String b) {
        int[][] slips = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    slips[i][j] = i + j;
                    continue;
                }
                int replaced = slips[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                slips[i][j] = Math.min(replaced, 1 + Math.min(slips[i - 1][j], slips[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    slips[i][j] = Math.min(slips[i][j], slips[i - 2][j - 2] + 1);
                }
            }
        }
        return slips[a.length()][b.length()];
    }
}

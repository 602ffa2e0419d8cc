package io.nacre.placement.internal;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a name may be, and how to speak of a wrong one. */
public final class Names {
    private static final int MAX_LENGTH = 255;
    private static final int MAX_QUOTED = 60;
    private static final int MAX_LISTED = 8;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_.-]{1," + MAX_LENGTH + "}");

    private Names() {}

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

    /** Levenshtein distance. */
    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 0; i < a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < b.length(); j++) {
                int replace = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replace, Math.min(row[j], row[j + 1]) + 1);
            }
        }
        return row[b.length()];
    }
}

package io.nacre.protocol.map;

import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The names of pools, monitors and hosts, which must be safe in a path, a URL, a table and a terminal. */
public final class Names {
    public static final int MAX_LENGTH = 64;
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]*");

    private Names() {}

    public static boolean isValid(String name) {
        return name.length() <= MAX_LENGTH && NAME.matcher(name).matches();
    }

    /** Returns the name, or throws {@link IllegalArgumentException} if a {@code kind} may not have it. */
    public static String check(String kind, String name) {
        if (!isValid(name)) {
            throw new IllegalArgumentException(quote(name) + " is not a " + kind + " name; use 1 to " + MAX_LENGTH
                    + " letters, digits, '_', '.' or '-', not starting with '.' or '-'");
        }
        return name;
    }

    /** A user's text for an error message: quoted, cut short, and without control characters. */
    public static String quote(String text) {
        var quoted = new StringBuilder("'");
        text.codePoints().limit(MAX_LENGTH).forEach(c -> quoted.appendCodePoint(isPrintable(c) ? c : '?'));
        return quoted.append(text.codePointCount(0, text.length()) > MAX_LENGTH ? "...'" : "'")
                .toString();
    }

    /** As in "osd.0, osd.2". */
    public static String osds(Collection<Integer> ids) {
        return ids.stream().sorted().map(id -> "osd." + id).collect(Collectors.joining(", "));
    }

    private static boolean isPrintable(int c) {
        return !Character.isISOControl(c) && Character.getType(c) != Character.FORMAT;
    }
}

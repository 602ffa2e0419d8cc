package io.nacre.client.internal.config;

import io.nacre.placement.internal.CrushNames;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Suggests what a mistyped word was meant to be. */
public final class SpellingSuggester {
    private static final int MAX_COMPARED_CHARS = 64;

    private SpellingSuggester() {}

    /** A remedy to end an error with: the nearest known word if one is near, otherwise all of them. */
    public static String suggest(String word, List<String> known) {
        return nearest(word, known).map(SpellingSuggester::ask).orElse("use one of " + String.join(", ", known));
    }

    /** Empty if no word is near. Two short words with no letter in common are not. */
    public static Optional<String> nearest(String word, List<String> known) {
        String typed =
                word.substring(0, Math.min(word.length(), MAX_COMPARED_CHARS)).toLowerCase(Locale.ROOT);
        return known.stream()
                .min(Comparator.comparingInt(candidate -> CrushNames.distance(typed, candidate)))
                .filter(nearest -> CrushNames.distance(typed, nearest)
                        <= Math.min(Math.max(2, nearest.length() / 2), Math.max(typed.length(), nearest.length()) - 1));
    }

    public static String ask(String nearest) {
        return "did you mean '" + nearest + "'?";
    }
}

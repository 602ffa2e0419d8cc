package io.nacre.placement.internal;

import io.nacre.placement.CrushSyntaxException;
import io.nacre.placement.Weight;
import java.util.Collection;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A word or bracket of a map's text, and where it starts. The end of the text is an empty token. */
record Token(String text, int line, int column) {
    private static final Pattern INTEGER = Pattern.compile("[-+]?[0-9]{1,18}");
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?([0-9]{1,30}(\\.[0-9]{0,30})?|\\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?");

    boolean is(String word) {
        return text.equals(word);
    }

    boolean isEnd() {
        return text.isEmpty();
    }

    CrushSyntaxException error(String problem) {
        return new CrushSyntaxException(line, column, problem);
    }

    CrushSyntaxException expected(String what) {
        return error("expected " + what + ", but found " + (isEnd() ? "the end of the text" : CrushNames.quote(text)));
    }

    /** Returns the text if it is among {@code known}. */
    String oneOf(String what, Collection<String> known) {
        if (!known.contains(text)) {
            throw unknown(what, known);
        }
        return text;
    }

    CrushSyntaxException unknown(String what, Collection<String> known) {
        return isEnd()
                ? error("the text ends early; " + CrushNames.suggest("", known))
                : error(CrushNames.unknown(what, text, known));
    }

    String name(String what) {
        if (isEnd()) {
            throw expected("a " + what);
        }
        check(() -> CrushNames.check(what, text));
        return text;
    }

    int integer(String what, int min, int max) {
        if (!INTEGER.matcher(text).matches() || Long.parseLong(text) < min || Long.parseLong(text) > max) {
            throw expected(what + " from " + min + " to " + max);
        }
        return Integer.parseInt(text);
    }

    int natural(String what) {
        return integer(what, 0, Integer.MAX_VALUE);
    }

    Weight weight() {
        if (!DECIMAL.matcher(text).matches()) {
            throw expected("a weight such as 1.5");
        }
        return build(() -> Weight.of(Double.parseDouble(text)));
    }

    /** Blames this token if the model refuses a value. */
    <T> T build(Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (IllegalArgumentException e) {
            CrushSyntaxException located = error(String.valueOf(e.getMessage()));
            located.initCause(e);
            throw located;
        }
    }

    void check(Runnable check) {
        build(() -> {
            check.run();
            return this;
        });
    }
}

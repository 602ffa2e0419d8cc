package io.nacre.placement.internal;

import io.nacre.placement.CrushSyntaxException;
import io.nacre.placement.CrushText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Splits a map's text into tokens, and gathers the warnings about them. As in Ceph, line ends only end comments. */
final class Tokenizer {
    private static final int MAX_WARNINGS = 100;
    private static final char BYTE_ORDER_MARK = 0xfeff;
    private static final char ZERO_WIDTH_SPACE = 0x200b;
    private static final char DOS_END_OF_FILE = 0x1a;

    private record Seen(Token first, int times) {}

    private final String text;
    private final Map<String, Seen> warnings = new LinkedHashMap<>();
    private int at;
    private int line = 1;
    private int lineStart;
    private Token ahead;

    Tokenizer(String text) {
        if (text.length() > CrushText.MAX_LENGTH) {
            throw new CrushSyntaxException(
                    1, 1, "the map is too long; the limit is " + CrushText.MAX_LENGTH + " characters");
        }
        if (text.indexOf(0) >= 0) {
            throw new CrushSyntaxException(
                    1, 1, "this is not plain text; save it as UTF-8, or decompile a binary map with 'crushtool -d'");
        }
        this.text = text;
        lineStart = !text.isEmpty() && text.charAt(0) == BYTE_ORDER_MARK ? 1 : 0;
        ahead = scan();
    }

    Token peek() {
        return ahead;
    }

    Token next() {
        Token token = ahead;
        ahead = scan();
        return token;
    }

    /** Consumes the next token only if it is this word. */
    boolean accept(String word) {
        boolean found = ahead.is(word);
        if (found) {
            next();
        }
        return found;
    }

    void expect(String word) {
        if (!accept(word)) {
            throw ahead.expected("'" + word + "'");
        }
    }

    /** Reads an optional "class NAME"; empty if there is none. */
    String deviceClass() {
        return accept("class") ? next().name("device class") : "";
    }

    void warn(Token token, String message) {
        boolean fits = warnings.size() < MAX_WARNINGS || warnings.containsKey(message);
        warnings.merge(
                fits ? message : "further warnings are not listed",
                new Seen(token, 1),
                (seen, again) -> new Seen(seen.first(), seen.times() + 1));
    }

    void passOver(Token token, String what, String reason) {
        warn(token, what + " is passed over: " + reason);
    }

    List<CrushText.Warning> warnings() {
        List<CrushText.Warning> list = new ArrayList<>();
        warnings.forEach((message, seen) -> list.add(new CrushText.Warning(
                seen.first().line(),
                seen.first().column(),
                seen.times() == 1 ? message : message + " (" + seen.times() + " times)")));
        return list;
    }

    private Token scan() {
        skipBlanks();
        int start = at;
        if (at < text.length() && isBracket(text.charAt(at))) {
            at++;
        } else {
            while (at < text.length() && isInWord(text.charAt(at))) {
                at++;
            }
        }
        return new Token(text.substring(start, at), line, start - lineStart + 1);
    }

    private void skipBlanks() {
        boolean inComment = false;
        for (; at < text.length(); at++) {
            char c = text.charAt(at);
            if (c == '\n' || (c == '\r' && !text.startsWith("\n", at + 1))) {
                line++;
                lineStart = at + 1;
                inComment = false;
            } else if (c == '#') {
                inComment = true;
            } else if (!inComment && !isBlank(c)) {
                return;
            }
        }
    }

    private static boolean isInWord(char c) {
        return c != '#' && !isBlank(c) && !isBracket(c);
    }

    private static boolean isBracket(char c) {
        return c == '{' || c == '}';
    }

    private static boolean isBlank(char c) {
        return Character.isWhitespace(c)
                || Character.isSpaceChar(c)
                || c == BYTE_ORDER_MARK
                || c == ZERO_WIDTH_SPACE
                || c == DOS_END_OF_FILE;
    }
}

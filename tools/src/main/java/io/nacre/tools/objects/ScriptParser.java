package io.nacre.tools.objects;

import io.nacre.tools.cli.Failure;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Splits a batch script into lines of words, with a shell's quoting but none of its expansions. A quote ends on its
 * own line.
 */
final class ScriptParser {
    static final int MAX_BYTES = 64 << 20;

    /** A command, and its line counted from 1. */
    record Line(int number, List<String> words) {}

    private ScriptParser() {}

    static List<Line> parse(String text, String source) {
        List<Line> lines = new ArrayList<>();
        Iterator<String> raw = text.lines().iterator();
        for (int number = 1; raw.hasNext(); number++) {
            try {
                List<String> words = words(raw.next());
                if (!words.isEmpty()) {
                    lines.add(new Line(number, words));
                }
            } catch (Failure e) {
                throw e.at(source + ", line " + number);
            }
        }
        return lines;
    }

    static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        int at = skipBlanks(line, 0);
        while (at < line.length() && line.charAt(at) != '#') {
            if ("\u2018\u201c\u201e".indexOf(line.charAt(at)) >= 0) {
                throw Failure.usage("a word starts with a curly quote; use ' or \" around it");
            }
            StringBuilder word = new StringBuilder();
            while (at < line.length() && !isBlank(line.charAt(at))) {
                at = wordPart(line, at, word);
            }
            words.add(word.toString());
            at = skipBlanks(line, at);
        }
        return words;
    }

    /** Adds one character, escape or quoted run to the word, and returns where it ends. */
    private static int wordPart(String line, int start, StringBuilder word) {
        char first = line.charAt(start);
        if (first == '\\') {
            if (start + 1 == line.length()) {
                throw Failure.usage("the line ends with a backslash; keep each command on one line");
            }
            word.append(line.charAt(start + 1));
            return start + 2;
        }
        if (first != '\'' && first != '"') {
            if (Character.isSpaceChar(first) || first == 0xFEFF) {
                throw Failure.usage(
                        "the invisible character U+%04X is outside quotes; retype it as a space, or quote it"
                                .formatted((int) first));
            }
            word.append(first);
            return start + 1;
        }
        int at = start + 1;
        while (at < line.length() && line.charAt(at) != first) {
            boolean escape = first == '"'
                    && line.charAt(at) == '\\'
                    && at + 1 < line.length()
                    && "\"\\$`".indexOf(line.charAt(at + 1)) >= 0;
            word.append(line.charAt(escape ? at + 1 : at));
            at += escape ? 2 : 1;
        }
        if (at == line.length()) {
            throw Failure.usage("the quote in column " + (start + 1) + " is not closed; add a " + first);
        }
        return at + 1;
    }

    private static int skipBlanks(String line, int from) {
        int at = from;
        while (at < line.length() && isBlank(line.charAt(at))) {
            at++;
        }
        return at;
    }

    private static boolean isBlank(char c) {
        return c == ' ' || c == '\t';
    }
}

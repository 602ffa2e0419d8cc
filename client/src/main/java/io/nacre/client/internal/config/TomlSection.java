package io.nacre.client.internal.config;

import io.nacre.client.NacreException.InvalidInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** One table of a TOML file, with errors that name the line. */
record TomlSection(Path file, String title, TomlTable table) {
    TomlSection allowing(String... keys) {
        for (String key : new TreeSet<>(table.keySet())) {
            if (!List.of(keys).contains(key)) {
                throw error(key, "unknown key '" + key + "'; " + SpellingSuggester.suggest(key, List.of(keys)));
            }
        }
        return this;
    }

    <T> T required(String key, Function<String, T> parser) {
        return optional(key, parser).orElseThrow(() -> error(key, title + " lacks '" + key + "'; add it"));
    }

    <T> Optional<T> optional(String key, Function<String, T> parser) {
        return Optional.ofNullable(table.get(List.of(key))).map(value -> parse(key, value, parser));
    }

    /** As {@link #optional}, and a bare number of bytes will do. */
    <T> Optional<T> size(String key, Function<String, T> parser) {
        return table.get(List.of(key)) instanceof Long bytes
                ? Optional.of(parse(key, bytes.toString(), parser))
                : optional(key, parser);
    }

    double number(String key, double fallback, long max) {
        Object value = table.get(List.of(key));
        if (value == null) {
            return fallback;
        }
        if (value instanceof Number number && number.doubleValue() >= 0 && number.doubleValue() <= (double) max) {
            return number.doubleValue();
        }
        throw error(key, "'" + key + "' needs a number from 0 to " + max + ", without quotes");
    }

    <T> List<T> list(String key, Function<String, T> parser) {
        return elements(key, "a list, as in " + key + " = [\"...\"]").stream()
                .map(value -> parse(key, value, parser))
                .toList();
    }

    List<TomlSection> sections(String key) {
        String form = "sections that each start with [[" + key + "]]";
        List<TomlSection> sections = new ArrayList<>();
        for (Object element : elements(key, form)) {
            if (!(element instanceof TomlTable inner)) {
                throw error(key, "'" + key + "' must be " + form);
            }
            sections.add(new TomlSection(file, "[[" + key + "]] number " + (sections.size() + 1), inner));
        }
        return sections;
    }

    InvalidInput error(String key, String problem) {
        // A key that is missing has no line, so the table's first key stands for it.
        OptionalInt line = (table.contains(List.of(key)) ? Stream.of(key) : table.keySet().stream())
                .flatMap(present -> Stream.ofNullable(table.inputPositionOf(List.of(present))))
                .mapToInt(TomlPosition::line)
                .min();
        return new InvalidInput(file + (line.isEmpty() ? "" : ", line " + line.getAsInt()) + ": " + problem);
    }

    private List<Object> elements(String key, String form) {
        Object value = table.get(List.of(key));
        if (value instanceof TomlArray array) {
            return array.toList();
        }
        if (value != null) {
            throw error(key, "'" + key + "' must be " + form);
        }
        return List.of();
    }

    private <T> T parse(String key, Object value, Function<String, T> parser) {
        if (!(value instanceof String text) || text.isBlank()) {
            throw error(key, "'" + key + "' needs text in quotes");
        }
        if (text.strip().chars().anyMatch(Character::isISOControl)) {
            throw error(
                    key, "'" + key + "' holds a control character; write a backslash as \\\\, or use single quotes");
        }
        try {
            return parser.apply(text);
        } catch (InvalidInput | IllegalArgumentException e) {
            throw error(key, String.valueOf(e.getMessage()));
        }
    }
}

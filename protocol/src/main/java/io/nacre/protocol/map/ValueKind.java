package io.nacre.protocol.map;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How the values of a {@link Setting} are typed, bounded and shown. Each is held as a long. */
public sealed interface ValueKind {
    ValueKind SIZE = new Size();
    ValueKind DURATION = new Seconds();
    ValueKind SWITCH = new Word(List.of("off", "on"));

    /** Throws {@link IllegalArgumentException} with cause and remedy. */
    long parse(String text);

    /** Text that {@link #parse} reads back to the same value. */
    String format(long value);

    /** Bytes. */
    record Size() implements ValueKind {
        @Override
        public long parse(String text) {
            return Sizes.parse(text);
        }

        @Override
        public String format(long value) {
            boolean exact = value < 1024
                    || Long.numberOfTrailingZeros(value) >= (63 - Long.numberOfLeadingZeros(value)) / 10 * 10;
            return exact ? Sizes.format(value) : value + " B";
        }
    }

    /** A whole number. */
    record Count(int min, int max) implements ValueKind {
        @Override
        public long parse(String text) {
            long value = text.strip().matches("\\d{1,18}") ? Long.parseLong(text.strip()) : -1;
            if (value < min || value > max) {
                throw new IllegalArgumentException(
                        Names.quote(text) + " is out of range; use a whole number from " + min + " to " + max);
            }
            return value;
        }

        @Override
        public String format(long value) {
            return Long.toString(value);
        }
    }

    /** A whole number up to 100, with or without its sign. */
    record Percent(int min) implements ValueKind {
        @Override
        public long parse(String text) {
            return new Count(min, 100).parse(text.strip().replaceFirst("%$", ""));
        }

        @Override
        public String format(long value) {
            return value + "%";
        }
    }

    /** A time in seconds, up to ten years. */
    record Seconds() implements ValueKind {
        private static final Pattern TIME =
                Pattern.compile("(\\d{1,10})\\h*(s|sec|m|min|h|d)?", Pattern.CASE_INSENSITIVE);
        private static final String UNITS = "smhd";
        private static final List<Long> SECONDS = List.of(1L, 60L, 3600L, 86_400L);
        private static final long MAX = 3650 * 86_400L;

        @Override
        public long parse(String text) {
            Matcher time = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
            if (time.matches()) {
                int unit =
                        time.group(2) == null ? 0 : UNITS.indexOf(time.group(2).charAt(0));
                long seconds = Long.parseLong(time.group(1)) * SECONDS.get(unit);
                if (seconds <= MAX) {
                    return seconds;
                }
            }
            throw new IllegalArgumentException(
                    Names.quote(text) + " is not a time of at most 3650d; write it like 90s, 10m, 12h or 7d");
        }

        @Override
        public String format(long value) {
            int unit = value == 0 ? 0 : UNITS.length() - 1;
            while (value % SECONDS.get(unit) != 0) {
                unit--;
            }
            return value / SECONDS.get(unit) + UNITS.substring(unit, unit + 1);
        }
    }

    /** One of a few words. The value is the word's position in the list, and an operator may type that number too. */
    record Word(List<String> words) implements ValueKind {
        @Override
        public long parse(String text) {
            for (int i = 0; i < words.size(); i++) {
                if (text.strip().equalsIgnoreCase(words.get(i)) || text.strip().equals(Integer.toString(i))) {
                    return i;
                }
            }
            throw new IllegalArgumentException(
                    Names.quote(text) + " is not one of the choices; use " + String.join(" or ", words));
        }

        @Override
        public String format(long value) {
            return words.get((int) value);
        }
    }
}

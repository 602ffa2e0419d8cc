package io.nacre.protocol.map;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Byte counts as people type and read them. Every unit is a power of 1,024, with or without its "i". */
public final class Sizes {
    private static final String UNITS = "KMGTP";
    private static final Pattern SIZE =
            Pattern.compile("(\\d{1,19}(?:\\.\\d{1,19})?)\\h*(?:([KMGTP])I?)?B?", Pattern.CASE_INSENSITIVE);

    private Sizes() {}

    /** Throws {@link IllegalArgumentException} unless the text is a whole number of bytes that fits a long. */
    public static long parse(String text) {
        Matcher size = SIZE.matcher(text.strip());
        if (!size.matches()) {
            throw new IllegalArgumentException(
                    Names.quote(text) + " is not a size; write it like 4096, 4k, 4KiB or 1.5 MiB");
        }
        int power = size.group(2) == null ? 0 : UNITS.indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
        try {
            return new BigDecimal(size.group(1))
                    .multiply(BigDecimal.valueOf(1L << (10 * power)))
                    .longValueExact();
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException(
                    Names.quote(text) + " is not a whole number of bytes below 8 EiB; round it or lower it", e);
        }
    }

    /** Rounded to one decimal, as in "1.5 MiB". */
    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min((Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10, UNITS.length());
        String number = String.format(Locale.ROOT, "%.1f", bytes / (double) (1L << (10 * power)));
        return number.replace(".0", "") + " " + UNITS.charAt(power - 1) + "iB";
    }
}

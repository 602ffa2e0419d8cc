package io.nacre.tools.cli;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads sizes such as {@code 4096}, {@code 4k}, {@code 4KiB} and {@code 1.5 MiB}. Every unit is a power of 1,024. */
public final class Size implements ITypeConverter<Long> {
    private static final Pattern FORM =
            Pattern.compile("(\\d{1,19}(?:\\.\\d{1,12})?)\\s*(?:([kmgt])i?)?b?", Pattern.CASE_INSENSITIVE);

    @Override
    public Long convert(String text) {
        Matcher matcher = FORM.matcher(text.strip());
        if (!matcher.matches()) {
            throw new TypeConversionException("'" + text + "' is not a size; write it like 4096, 4k or 1.5MiB");
        }
        String unit = matcher.group(2);
        int power = unit == null ? 0 : 1 + "kmgt".indexOf(unit.toLowerCase(Locale.ROOT));
        BigDecimal bytes = new BigDecimal(matcher.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power)));
        try {
            return power == 0 ? bytes.longValueExact() : bytes.toBigInteger().longValueExact();
        } catch (ArithmeticException e) {
            throw new TypeConversionException("'" + text + "' is too large, or not a whole number of bytes");
        }
    }
}

package io.nacre.bench.backfill;

import java.math.BigDecimal;
import java.math.RoundingMode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** What the target lacks when it returns. Its text is what the flag takes. */
sealed interface StaleAmount {
    int count(int objects);

    /** A flag's value in words. */
    static String label(String text) {
        return Character.isDigit(text.charAt(text.length() - 1)) ? text + "%" : text.replace("objects", " objects");
    }

    /** This share of the objects was overwritten: at least one, unless it is zero. */
    record Share(BigDecimal percent) implements StaleAmount {
        @Override
        public int count(int objects) {
            BigDecimal exact = percent.multiply(BigDecimal.valueOf(objects)).movePointLeft(2);
            return Math.max(
                    percent.signum(), exact.setScale(0, RoundingMode.HALF_UP).intValueExact());
        }

        @Override
        public String toString() {
            return percent.toPlainString();
        }
    }

    /** This many objects were overwritten, however many there are. */
    record Exactly(int number) implements StaleAmount {
        @Override
        public int count(int objects) {
            return number;
        }

        @Override
        public String toString() {
            return number + "objects";
        }
    }

    /** Its store was wiped. */
    record Empty() implements StaleAmount {
        @Override
        public int count(int objects) {
            return objects;
        }

        @Override
        public String toString() {
            return "empty";
        }
    }

    /** Reads {@code 1}, {@code 0.1%}, {@code 100objects} or {@code empty}. */
    final class Converter implements ITypeConverter<StaleAmount> {
        @Override
        public StaleAmount convert(String text) {
            String word = text.strip();
            if (word.equalsIgnoreCase("empty")) {
                return new Empty();
            }
            if (word.matches("\\d{1,8} ?objects?")) {
                return new Exactly(Integer.parseInt(word.replaceAll("\\D", "")));
            }
            if (word.matches("(\\d{1,3}|\\d{0,3}\\.\\d{1,9}) ?%?")) {
                BigDecimal percent = new BigDecimal(word.replace("%", "").strip());
                if (percent.compareTo(BigDecimal.valueOf(100)) <= 0) {
                    return new Share(percent.stripTrailingZeros());
                }
            }
            throw new TypeConversionException(
                    "'" + text + "' is not a percentage from 0 to 100, a count such as '100objects', or 'empty'");
        }
    }
}

package io.nacre.placement;

import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * A relative capacity, by convention in TiB. Something of weight zero receives no data.
 *
 * @param units the weight in 65,536ths
 */
public record Weight(long units) {
    private static final int UNITS_IN_ONE = 1 << 16;

    static final long MAX_VALUE = 100_000_000;

    /** The largest weight of a device or a bucket. */
    public static final Weight MAX = new Weight(MAX_VALUE * UNITS_IN_ONE);

    public static final Weight ZERO = new Weight(0);
    public static final Weight ONE = new Weight(UNITS_IN_ONE);

    public Weight {
        if (units < 0 || units > MAX_VALUE * UNITS_IN_ONE) {
            throw outOfRange((double) units / UNITS_IN_ONE);
        }
    }

    /** Returns the nearest weight, which is zero only for zero. */
    public static Weight of(double value) {
        if (!(value >= 0 && value <= (double) MAX_VALUE)) {
            throw outOfRange(value);
        }
        return value == 0 ? ZERO : new Weight(Math.max(1, Math.round(value * UNITS_IN_ONE)));
    }

    /** Returns the weight as a number, exactly. */
    public double value() {
        return (double) units / UNITS_IN_ONE;
    }

    /** Returns five decimals, which are enough to read the same weight back. */
    @Override
    public String toString() {
        return new BigDecimal(value()).setScale(5, RoundingMode.HALF_UP).toPlainString();
    }

    private static IllegalArgumentException outOfRange(double value) {
        return new IllegalArgumentException("weight " + value + " is out of range; use 0 to " + MAX_VALUE);
    }
}

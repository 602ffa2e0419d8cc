package io.nacre.bench.rig;

import io.nacre.protocol.map.PoolSettings;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A pool's {@code tree-height}: a number, or {@code auto}. */
public record Height(int levels) {
    public static final Height AUTO = new Height(PoolSettings.AUTO_HEIGHT);

    /** Reads a flag's value as the pool setting is read. */
    public static final class Converter implements ITypeConverter<Height> {
        @Override
        public Height convert(String text) {
            try {
                return new Height(
                        PoolSettings.DEFAULTS.with("tree-height", text).treeHeight());
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }

    public boolean isAuto() {
        return levels == PoolSettings.AUTO_HEIGHT;
    }

    @Override
    public String toString() {
        return isAuto() ? "auto" : Integer.toString(levels);
    }
}

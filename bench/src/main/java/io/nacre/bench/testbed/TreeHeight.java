package io.nacre.bench.testbed;

import io.nacre.protocol.map.PoolSettings;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A pool's {@code tree-height}: a number, or {@code auto}. */
public record TreeHeight(int levels) {
    public static final TreeHeight AUTO = new TreeHeight(PoolSettings.AUTO_HEIGHT);

    /** Reads a flag's value as the pool setting is read. */
    public static final class Converter implements ITypeConverter<TreeHeight> {
        @Override
        public TreeHeight convert(String text) {
            try {
                return new TreeHeight(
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

package io.nacre.protocol.map;

import io.nacre.merkle.Chunker;
import io.nacre.merkle.MerkleTree;
import io.nacre.placement.Strategy;
import io.nacre.placement.Topology;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * What an operator can set on a pool.
 *
 * @param pgs the current count; {@link Reshape} holds the one to come
 * @param treeHeight 0 to 24, or {@link #AUTO_HEIGHT}
 * @param logEntries how far back log recovery reaches
 * @param chunkSize the unit in which new objects are stored and checksummed
 * @param rule the name of a rule of the topology
 * @param pieceSize the mean size of the pieces that delta recovery cuts objects into
 * @param isProtected whether {@code pool rm} is refused
 * @param extentThreshold the size from which a new chunk goes to an extent file, or {@link #NO_EXTENTS}
 */
public record PoolSettings(
        int pgs,
        int size,
        int minSize,
        int treeHeight,
        int logEntries,
        BackfillMethod backfill,
        int chunkSize,
        Strategy placement,
        String rule,
        DeltaMode delta,
        int pieceSize,
        boolean isProtected,
        int extentThreshold) {
    public static final int AUTO_HEIGHT = -1;
    public static final int NO_EXTENTS = Integer.MAX_VALUE;
    public static final int MIN_EXTENT_THRESHOLD = 4 << 10;
    public static final int DEFAULT_EXTENT_THRESHOLD = 32 << 10;
    public static final List<String> KEYS = List.of(
            "pgs",
            "size",
            "min-size",
            "tree-height",
            "log-entries",
            "backfill",
            "chunk-size",
            "placement",
            "rule",
            "delta",
            "piece-size",
            "protected",
            "extent-threshold");
    public static final int MAX_SIZE = 10;
    public static final int MAX_LOG_ENTRIES = 1_000_000;
    public static final int MIN_CHUNK_SIZE = 4 << 10;
    public static final int MAX_CHUNK_SIZE = 4 << 20;
    public static final PoolSettings DEFAULTS = new PoolSettings(
            8,
            3,
            2,
            AUTO_HEIGHT,
            3000,
            BackfillMethod.MERKLE,
            64 << 10,
            Strategy.STRAW,
            Topology.DEFAULT_RULE,
            DeltaMode.AUTO,
            2 << 10,
            false,
            DEFAULT_EXTENT_THRESHOLD);

    public int pgBits() {
        return Integer.numberOfTrailingZeros(pgs);
    }

    /**
     * These settings with one changed, from the text that an operator typed. A min-size that was the default for the
     * old size becomes the default for the new one: half of it, rounded up.
     *
     * @throws IllegalArgumentException with cause and remedy
     */
    public PoolSettings with(String key, String text) {
        if (!KEYS.contains(key)) {
            throw new IllegalArgumentException(
                    "pools have no setting " + Names.quote(key) + "; use one of " + String.join(", ", KEYS));
        }
        if (key.equals("size")) {
            return withSize(number(key, text));
        }
        return new PoolSettings(
                        key.equals("pgs") ? number(key, text) : pgs,
                        size,
                        key.equals("min-size") ? number(key, text) : minSize,
                        key.equals("tree-height") ? height(text) : treeHeight,
                        key.equals("log-entries") ? number(key, text) : logEntries,
                        key.equals("backfill") ? word(key, text, BackfillMethod.values()) : backfill,
                        key.equals("chunk-size") ? chunk(Sizes.parse(text)) : chunkSize,
                        key.equals("placement") ? word(key, text, Strategy.values()) : placement,
                        key.equals("rule") ? text.strip() : rule,
                        key.equals("delta") ? word(key, text, DeltaMode.values()) : delta,
                        key.equals("piece-size") ? piece(Sizes.parse(text)) : pieceSize,
                        key.equals("protected") ? ValueKind.SWITCH.parse(text) != 0 : isProtected,
                        key.equals("extent-threshold") ? threshold(text) : extentThreshold)
                .checked();
    }

    public PoolSettings withPgs(int count) {
        return with("pgs", Integer.toString(count));
    }

    /** Applies several changes, size before min-size whatever their order. */
    public PoolSettings with(Map<String, String> changes) {
        PoolSettings settings = this;
        for (String key : changes.keySet().stream()
                .sorted(Comparator.comparingInt(KEYS::indexOf))
                .toList()) {
            settings = settings.with(key, Objects.requireNonNull(changes.get(key)));
        }
        return settings;
    }

    /** Returns this, or throws {@link IllegalArgumentException} if a value is out of range. */
    public PoolSettings checked() {
        if (Integer.bitCount(pgs) != 1 || pgBits() > PgId.MAX_BITS) {
            throw new IllegalArgumentException(
                    "pgs cannot be " + pgs + "; use a power of two from 1 to " + (1 << PgId.MAX_BITS));
        }
        inRange("size", size, 1, MAX_SIZE, "");
        inRange("min-size", minSize, 1, size, ", the pool's size");
        if (treeHeight != AUTO_HEIGHT) {
            inRange("tree-height", treeHeight, 0, MerkleTree.MAX_HEIGHT, ", or auto");
        }
        inRange("log-entries", logEntries, 0, MAX_LOG_ENTRIES, "");
        chunk(chunkSize);
        piece(pieceSize);
        if (extentThreshold != NO_EXTENTS) {
            threshold(extentThreshold);
        }
        return this;
    }

    private PoolSettings withSize(int newSize) {
        int newMin = minSize == (size + 1) / 2 ? (newSize + 1) / 2 : Math.min(minSize, newSize);
        return new PoolSettings(
                        pgs,
                        newSize,
                        newMin,
                        treeHeight,
                        logEntries,
                        backfill,
                        chunkSize,
                        placement,
                        rule,
                        delta,
                        pieceSize,
                        isProtected,
                        extentThreshold)
                .checked();
    }

    private static int chunk(long bytes) {
        inRange("chunk-size", bytes, MIN_CHUNK_SIZE, MAX_CHUNK_SIZE, " bytes (4 KiB to 4 MiB)");
        return (int) bytes;
    }

    private static int piece(long bytes) {
        inRange("piece-size", bytes, Chunker.MIN_EXPECTED, Chunker.MAX_EXPECTED, " bytes (128 B to 64 KiB)");
        return (int) bytes;
    }

    private static int threshold(String text) {
        if (text.strip().equalsIgnoreCase("off")) {
            return NO_EXTENTS;
        }
        long bytes;
        try {
            bytes = Sizes.parse(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "extent-threshold cannot be " + Names.quote(text) + "; use a size like 32KiB, or off", e);
        }
        return threshold(bytes);
    }

    private static int threshold(long bytes) {
        inRange("extent-threshold", bytes, MIN_EXTENT_THRESHOLD, MAX_CHUNK_SIZE, " bytes (4 KiB to 4 MiB), or off");
        return (int) bytes;
    }

    private static int height(String text) {
        if (text.strip().equalsIgnoreCase("auto")) {
            return AUTO_HEIGHT;
        }
        if (!text.strip().matches("\\d{1,9}")) {
            throw new IllegalArgumentException(
                    "tree-height cannot be " + Names.quote(text) + "; use 0 to " + MerkleTree.MAX_HEIGHT + ", or auto");
        }
        return Integer.parseInt(text.strip());
    }

    private static <T extends Enum<T>> T word(String key, String text, T[] choices) {
        List<String> words = Arrays.stream(choices)
                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                .toList();
        int index = words.indexOf(text.strip().toLowerCase(Locale.ROOT));
        if (index < 0) {
            throw new IllegalArgumentException(
                    key + " cannot be " + Names.quote(text) + "; use " + String.join(" or ", words));
        }
        return choices[index];
    }

    private static int number(String key, String text) {
        try {
            return Integer.parseInt(text.strip());
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    key + " cannot be " + Names.quote(text) + "; use a whole number of at most 9 digits", e);
        }
    }

    private static void inRange(String key, long value, int min, int max, String hint) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(key + " cannot be " + value + "; use " + min + " to " + max + hint);
        }
    }
}

package io.nacre.storage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The kinds of numbered file in a store's directory. */
enum StoreFiles {
    LOG("", ".log"),
    TABLE("", ".sst"),
    BLOB("", ".blob"),
    /** Not RocksDB's, but ours. */
    EXTENT("", ".extent"),
    MANIFEST("MANIFEST-", ""),
    OPTIONS("OPTIONS-", "");

    /** Names the manifest in use. */
    static final String CURRENT = "CURRENT";

    private static final Pattern WAL_DIR = Pattern.compile("(?m)^\\s*wal_dir=(.+)$");

    private final Pattern name;

    StoreFiles(String prefix, String suffix) {
        name = Pattern.compile(prefix + "([0-9]{1,18})" + Pattern.quote(suffix));
    }

    /** By number. A missing directory has none. */
    NavigableMap<Long, Path> in(Path dir) throws IOException {
        NavigableMap<Long, Path> found = new TreeMap<>();
        if (Files.isDirectory(dir)) {
            try (Stream<Path> files = Files.list(dir)) {
                files.forEach(file -> number(file).ifPresent(number -> found.put(number, file)));
            }
        }
        return found;
    }

    Optional<Long> number(Path file) {
        Matcher matcher = name.matcher(String.valueOf(file.getFileName()));
        return matcher.matches() ? Optional.of(Long.parseLong(matcher.group(1))) : Optional.empty();
    }

    /** The separate log directory that RocksDB noted when it last opened this store for writing. */
    static Optional<Path> lastWalDir(Path dir) throws IOException {
        Map.Entry<Long, Path> newest = OPTIONS.in(dir).lastEntry();
        if (newest == null) {
            return Optional.empty();
        }
        Matcher line = WAL_DIR.matcher(new String(Files.readAllBytes(newest.getValue()), StandardCharsets.UTF_8));
        return line.find()
                ? Optional.of(Path.of(line.group(1).replaceAll("\\\\(.)", "$1")).normalize())
                : Optional.empty();
    }
}

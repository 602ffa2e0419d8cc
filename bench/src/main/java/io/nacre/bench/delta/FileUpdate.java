package io.nacre.bench.delta;

import io.nacre.bench.testbed.InFlightWindow;
import io.nacre.client.Content;
import io.nacre.client.NacreClient;
import io.nacre.client.WriteOptions;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Two files, or two directories whose files become objects. Files that differ are put whole, and the others left alone. */
final class FileUpdate implements PoolUpdate {
    private static final int IN_FLIGHT = 32;
    private static final int MAX_BUFFERED_BYTES = 1 << 20;

    final Path newRoot;
    final SortedMap<String, Path> before;
    final SortedMap<String, Path> changed = new TreeMap<>();
    private final SortedMap<String, Path> after;

    FileUpdate(Path oldRoot, Path newRoot) throws IOException {
        for (Path root : List.of(oldRoot, newRoot)) {
            if (!Files.isDirectory(root) && !Files.isRegularFile(root)) {
                throw Failure.usage("'" + root + "' is no file or directory; name two that exist");
            }
        }
        if (Files.isDirectory(oldRoot) != Files.isDirectory(newRoot)) {
            throw Failure.usage("one of OLD and NEW is a directory and the other a file; name two of a kind");
        }
        this.newRoot = newRoot.toRealPath();
        before = files(oldRoot.toRealPath());
        after = files(this.newRoot);
        for (Map.Entry<String, Path> file : after.entrySet()) {
            Path old = before.get(file.getKey());
            if (old == null || Files.mismatch(old, file.getValue()) >= 0) {
                changed.put(file.getKey(), file.getValue());
            }
        }
        if (changed.isEmpty()) {
            throw Failure.usage(
                    "NEW has no file that OLD lacks or has otherwise, so nothing would be pushed; name two that differ");
        }
    }

    /** One PG, so that a rename stays within it, and two copies, since a third would only watch. */
    @Override
    public PoolSettings pool() {
        return PoolSettings.DEFAULTS.with(Map.of("pgs", "1", "size", "2", "log-entries", "0"));
    }

    @Override
    public List<Long> oldSizes() {
        return sizes(before);
    }

    @Override
    public List<Long> changedSizes() {
        return sizes(changed);
    }

    @Override
    public Set<String> names() {
        return after.keySet();
    }

    @Override
    public void load(NacreClient client) throws IOException {
        put(client, before);
    }

    @Override
    public void apply(NacreClient client) throws IOException {
        put(client, changed);
        before.keySet().stream().filter(name -> !after.containsKey(name)).forEach(name -> client.remove(POOL, name));
    }

    @Override
    public InputStream expected(String name) throws IOException {
        return Files.newInputStream(Objects.requireNonNull(after.get(name)));
    }

    private static void put(NacreClient client, Map<String, Path> files) throws IOException {
        var window = new InFlightWindow(IN_FLIGHT);
        for (Map.Entry<String, Path> file : files.entrySet()) {
            if (Files.size(file.getValue()) > MAX_BUFFERED_BYTES) {
                client.put(POOL, file.getKey(), Content.of(file.getValue()), WriteOptions.NONE);
            } else {
                byte[] bytes = Files.readAllBytes(file.getValue());
                window.submit(() -> client.async().put(POOL, file.getKey(), bytes), nanos -> {});
            }
        }
        window.drain();
    }

    private static List<Long> sizes(Map<String, Path> files) {
        return files.values().stream().map(file -> file.toFile().length()).toList();
    }

    private static SortedMap<String, Path> files(Path root) throws IOException {
        SortedMap<String, Path> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(root)) {
            all.filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS))
                    .forEach(file -> files.put(
                            file.equals(root) ? "file" : root.relativize(file).toString(), file));
        }
        return files;
    }
}

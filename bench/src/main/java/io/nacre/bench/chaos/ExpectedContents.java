package io.nacre.bench.chaos;

import io.nacre.client.ObjectVersion;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.osd.store.OfflineStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.object.Version;
import io.nacre.tools.store.StoppedOsd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What one pool must hold, by the clients' account. */
final class ExpectedContents {
    private static final int MAX_REPORTS = 20;

    @SuppressWarnings("ArrayRecordComponent")
    private record Stored(Version version, byte[] bytes) {}

    private final String pool;
    private final Map<String, Stored> objects = new ConcurrentHashMap<>();

    ExpectedContents(String pool) {
        this.pool = pool;
    }

    void put(String name, ObjectVersion version, byte[] bytes) {
        objects.put(name, new Stored(RecordingClient.version(version), bytes));
    }

    /** Stops a clean cluster, and holds every OSD's store to these pools. Returns how many copies were compared. */
    static long verify(ChaosTestbed testbed, List<ExpectedContents> pools) throws IOException {
        ClusterMap map = testbed.cluster.admin().map();
        testbed.down();
        long copies = 0;
        for (OsdInfo osd : map.osds()) {
            String name = "osd." + osd.id();
            try (StoppedOsd stopped = StoppedOsd.open(testbed.cluster.dataDir(name))) {
                List<String> faults =
                        new ArrayList<>(stopped.contents().verify().faults());
                for (ExpectedContents expected : pools) {
                    Pool pool = Objects.requireNonNull(map.pool(expected.pool));
                    Predicate<String> holds = object -> pool.pgs()
                            .get(pool.pgOf(ObjectKey.of(pool.name(), object).hash())
                                    .index())
                            .acting()
                            .contains(osd.id());
                    copies += expected.compare(stopped.contents(), holds, faults);
                }
                faults.stream().limit(MAX_REPORTS).forEach(fault -> testbed.violation(name + ": " + fault));
            }
        }
        return copies;
    }

    /** Ignores stray copies, which the OSD may not have removed yet. */
    private long compare(OfflineStore store, Predicate<String> holds, List<String> faults) throws IOException {
        Set<String> absent = objects.keySet().stream().filter(holds).collect(Collectors.toCollection(TreeSet::new));
        long wanted = absent.size();
        store.forEach(pool, (name, version, size, content) -> {
            if (!holds.test(name)) {
                return;
            }
            absent.remove(name);
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try {
                content.writeTo(bytes);
                difference(name, version, bytes.toByteArray()).ifPresent(faults::add);
            } catch (IOException e) {
                faults.add(pool + "/" + name + " is unreadable: " + e.getMessage());
            }
        });
        absent.forEach(name -> faults.add(pool + "/" + name + " is missing"));
        return wanted - absent.size();
    }

    Optional<String> difference(String name, Version version, byte[] bytes) {
        Stored stored = objects.get(name);
        String object = pool + "/" + name;
        if (stored == null) {
            return Optional.of(object + " should not exist");
        }
        if (!stored.version().equals(version)) {
            return Optional.of(object + " has version " + version + ", not " + stored.version());
        }
        int at = Arrays.mismatch(stored.bytes(), bytes);
        return at < 0 ? Optional.empty() : Optional.of(object + " differs at byte " + at);
    }
}

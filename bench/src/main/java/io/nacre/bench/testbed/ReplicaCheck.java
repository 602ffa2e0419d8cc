package io.nacre.bench.testbed;

import io.nacre.osd.store.OfflineStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Compares a replica's objects with the bytes that they should hold. It never looks at a tree. */
public final class ReplicaCheck {
    private ReplicaCheck() {}

    /** {@code examples} names the first few. */
    public record Differences(int count, List<String> examples) {}

    public static Differences compare(OfflineStore store, String pool, Dataset data) throws IOException {
        Collector found = new Collector();
        BitSet missing = data.present();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        store.forEach(pool, (name, version, size, content) -> {
            int index = data.find(name);
            if (index < 0) {
                found.add(name, "should not exist");
                return;
            }
            missing.clear(index);
            bytes.reset();
            content.writeTo(bytes);
            if (!Arrays.equals(bytes.toByteArray(), data.bytes(index, data.generation(index)))) {
                found.add(name, "has other bytes");
            }
        });
        missing.stream().forEach(index -> found.add(Dataset.name(index), "is missing"));
        return new Differences(found.count, List.copyOf(found.examples));
    }

    private static final class Collector {
        private static final int MAX_EXAMPLES = 3;

        private final List<String> examples = new ArrayList<>();
        private int count;

        void add(String name, String what) {
            if (count++ < MAX_EXAMPLES) {
                examples.add("'" + name + "' " + what);
            }
        }
    }
}

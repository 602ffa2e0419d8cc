package io.nacre.tools.demo;

import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Compares a stopped OSD's objects with the bytes that they should hold. It never looks at a tree. */
final class DemoVerifier {
    private final Map<String, String> digests = new HashMap<>();

    DemoVerifier(Map<String, SampleObject> expected) throws IOException {
        for (Map.Entry<String, SampleObject> object : expected.entrySet()) {
            digests.put(object.getKey(), SampleObject.sha256(object.getValue()::writeTo));
        }
    }

    /** Empty if the replica is exactly as expected. */
    List<String> differences(Path osdDir, String pool) throws IOException {
        List<String> differences = new ArrayList<>();
        Map<String, String> missing = new TreeMap<>(digests);
        try (StoppedOsd osd = StoppedOsd.open(osdDir)) {
            osd.contents().forEach(pool, (name, version, size, content) -> {
                String expected = missing.remove(name);
                if (expected == null) {
                    differences.add("'" + name + "' should not exist");
                } else if (!expected.equals(SampleObject.sha256(content::writeTo))) {
                    differences.add("'" + name + "' has other bytes");
                }
            });
        }
        missing.keySet().forEach(name -> differences.add("'" + name + "' is missing"));
        return differences;
    }
}

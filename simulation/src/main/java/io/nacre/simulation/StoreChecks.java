package io.nacre.simulation;

import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OfflineStore;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.object.Version;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Checks of whole stores, read the way the offline tools read them. */
final class StoreChecks {
    record Copy(Version version, ByteBuffer bytes) {}

    private StoreChecks() {}

    static void checkTree(SimDaemon osd) {
        List<String> faults = offline(osd).verify().faults();
        if (!faults.isEmpty() && !osd.rotten) {
            throw new Violation("each tree matches its store", osd + ": " + faults);
        }
    }

    /** For a quiet cluster. */
    static void checkEqual(Pool pool, List<SimDaemon> osds) {
        List<Map<String, Copy>> stores =
                osds.stream().map(osd -> contents(osd, pool.name())).toList();
        Set<String> names = new TreeSet<>();
        stores.forEach(store -> names.addAll(store.keySet()));
        for (String name : names) {
            PgState state = pool.pgs().get(pool.pgOf(ObjectName.of(name).hash()).index());
            for (int member : state.acting()) {
                Copy primarys = stores.get(state.primary()).get(name);
                Copy members = stores.get(member).get(name);
                if (!Objects.equals(primarys, members)) {
                    throw new Violation(
                            "replicas are equal",
                            "'%s' is %s on osd.%d, and %s on osd.%d"
                                    .formatted(name, primarys, state.primary(), members, member));
                }
            }
        }
    }

    static Map<String, Copy> contents(SimDaemon osd, String pool) {
        Map<String, Copy> objects = new HashMap<>();
        try {
            offline(osd).forEach(pool, (name, version, size, content) -> {
                var bytes = new ByteArrayOutputStream();
                content.writeTo(bytes);
                objects.put(name, new Copy(version, ByteBuffer.wrap(bytes.toByteArray())));
            });
        } catch (IOException e) {
            throw new Violation("every object is readable", osd + ": " + e.getMessage());
        }
        return objects;
    }

    private static OfflineStore offline(SimDaemon osd) {
        return new OfflineStore(new DurableView(osd.disk()).copy());
    }
}

package io.nacre.simulation;

import io.nacre.osd.OsdNode;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.extent.ExtentRecords;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Checks that a clean, idle cluster keeps nothing that it has no use for. */
final class LeakCheck {
    /** Long enough for an abandoned upload or read to expire. */
    private static final int PATIENCE_SECONDS = 70;

    private LeakCheck() {}

    static void check(SimCluster cluster) {
        for (int waited = 0; ; waited++) {
            List<String> found = new ArrayList<>();
            cluster.osds().forEach(osd -> find(cluster.pool(), osd, what -> found.add(osd + " keeps " + what)));
            if (found.isEmpty()) {
                return;
            }
            if (waited == PATIENCE_SECONDS) {
                throw new Violation("nothing is left over", String.join("; ", found));
            }
            cluster.runFor(Duration.ofSeconds(1));
        }
    }

    private static void find(Pool pool, SimDaemon osd, Consumer<String> found) {
        Set<PgId> own = new TreeSet<>();
        for (int pg = 0; pg < pool.pgs().size(); pg++) {
            if (pool.pgs().get(pg).acting().contains(osd.id())) {
                own.add(pool.pg(pg));
            }
        }
        // A removal need not be synced, so this reads what the process sees.
        KeyValueStore disk = osd.disk().copy().openToRead();
        var store = new OsdStore(disk);
        if (!store.eraser().isIdle()) {
            found.accept("chunks that wait to be erased");
        }
        // A record that rots takes the names of its chunks with it.
        if (!osd.rotten) {
            new OfflineStore(disk).unnamedChunks().forEach(chunk -> found.accept("the unnamed " + chunk));
        }
        for (PgStore copy : store.open()) {
            if (!own.contains(copy.pg())) {
                found.accept("a stray copy of PG " + copy.pg());
            }
        }
        for (Column column : Layout.COLUMNS) {
            int entries = osd.disk().contents(column).size();
            boolean needed = column.name().equals("state")
                    || column.equals(ExtentRecords.COLUMN)
                    || (!own.isEmpty() && !column.name().equals("staged"));
            if (entries > 0 && !needed) {
                found.accept(entries + " entries in '" + column.name() + "'");
            }
        }
        ExtentChecks.findLeaks(osd, !own.isEmpty(), found);
        if (osd.process().node() instanceof OsdNode node && node.recoverySlots() > 0) {
            found.accept(node.recoverySlots() + " recovery slots");
        }
    }
}

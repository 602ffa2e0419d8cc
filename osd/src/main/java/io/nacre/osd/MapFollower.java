package io.nacre.osd;

import io.nacre.osd.store.MapStore;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapPosition;
import io.nacre.storage.KeyValueStore;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets the OSD act on a map only if it follows the stored one, and only once it is synced too (rule 11). */
final class MapFollower {
    private static final Logger LOG = LoggerFactory.getLogger(MapFollower.class);

    private final KeyValueStore kv;
    private final MapStore store;
    private final Predicate<ClusterMap> showsUp;
    private final Consumer<ClusterMap> onMap;

    /** Release 0.1 stored no map, but a copy that was written in an interval shows that its epoch was reached. */
    private final MapPosition beforeUpgrade;

    private @Nullable ClusterMap current;
    private @Nullable ClusterMap waiting;
    private boolean syncing;
    private boolean refusing;

    /** {@code showsUp} says whether a map shows this very process up. */
    MapFollower(KeyValueStore kv, Predicate<ClusterMap> showsUp, Consumer<ClusterMap> onMap) {
        this.kv = kv;
        this.store = new MapStore(kv);
        this.showsUp = showsUp;
        this.onMap = onMap;
        this.beforeUpgrade =
                store.map() == null ? new MapPosition(0, new OsdStore(kv).newestInterval(), 0) : MapPosition.NONE;
    }

    /** The map that the OSD acts on. */
    @Nullable
    ClusterMap current() {
        return current;
    }

    /** The map that was last written, which may not be synced yet. */
    @Nullable
    ClusterMap stored() {
        return store.map();
    }

    MapPosition position() {
        ClusterMap stored = store.map();
        return stored == null ? beforeUpgrade : stored.position();
    }

    long generation() {
        return store.generation();
    }

    /** Whether the monitors' latest map was refused. */
    boolean isRefusing() {
        return refusing;
    }

    /** Takes no map of a lower generation from now on (rule 14). The caller syncs before it says so. */
    void promise(long generation) {
        store.promise(generation);
    }

    /** Only the latest of the maps that come during a sync is taken. */
    void offer(ClusterMap map) {
        if (syncing) {
            waiting = map;
            return;
        }
        boolean follows = map.lineage().generation() >= store.generation() && map.succeeds(position());
        if (!follows && !refusing) {
            LOG.error(
                    "refusing the monitors' map of epoch {}, which does not follow the stored one of epoch {}; `osdctl status` says what to do",
                    map.epoch(),
                    position().epoch());
        }
        refusing = !follows;
        if (refusing) {
            return;
        }
        // An OSD that stays down touches no PG. It stores nothing, so that a restored monitor cannot tie it to its
        // branch.
        if (!showsUp.test(map) && (current == null || !showsUp.test(current))) {
            act(map);
            return;
        }
        store.save(map);
        syncing = true;
        kv.sync(() -> {
            syncing = false;
            act(map);
            ClusterMap next = waiting;
            waiting = null;
            if (next != null) {
                offer(next);
            }
        });
    }

    private void act(ClusterMap map) {
        current = map;
        onMap.accept(map);
    }
}

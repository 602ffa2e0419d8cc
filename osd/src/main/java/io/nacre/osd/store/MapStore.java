package io.nacre.osd.store;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.stored.FieldReader;
import io.nacre.protocol.stored.FieldWriter;
import io.nacre.protocol.stored.MapReader;
import io.nacre.protocol.stored.MapWriter;
import io.nacre.storage.Batch;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The OSD's stored map: a whole one and a delta from it, so that a small change to a large map costs a small write. */
public final class MapStore {
    /** The whole map is written again once the delta's size reaches the map's size divided by this. */
    private static final int DELTA_DIVISOR = 4;

    private final KeyValueStore kv;
    private @Nullable ClusterMap base;
    private int baseBytes;
    private @Nullable ClusterMap map;
    private long promised;

    public MapStore(KeyValueStore kv) {
        this.kv = kv;
        byte[] whole = kv.get(Layout.STATE, Layout.mapKey());
        byte[] delta = kv.get(Layout.STATE, Layout.mapDeltaKey());
        byte[] generation = kv.get(Layout.STATE, Layout.generationKey());
        try {
            if (whole != null) {
                base = FieldReader.whole(whole, MapReader::map);
                baseBytes = whole.length;
                map = delta == null
                        ? base
                        : FieldReader.whole(delta, MapReader::delta).applyTo(base);
            }
            promised = generation == null ? 0 : FieldReader.whole(generation, FieldReader::i64);
        } catch (RuntimeException e) {
            throw new CorruptionException(
                    "the OSD's stored map is unreadable; save what you need with `osdctl store export`, then start it on a blank directory",
                    e);
        }
    }

    public @Nullable ClusterMap map() {
        return map;
    }

    /** The lowest generation of maps that the OSD may still take (rule 14). */
    public long generation() {
        return Math.max(promised, map == null ? 0 : map.lineage().generation());
    }

    /** Stores a map. The caller must sync before it acts on that map (rule 11). */
    public void save(ClusterMap next) {
        byte[] delta = base == null
                ? null
                : new FieldWriter()
                        .field(MapDelta.between(base, next), MapWriter::delta)
                        .toBytes();
        if (delta != null && delta.length < baseBytes / DELTA_DIVISOR) {
            kv.write(new Batch().put(Layout.STATE, Layout.mapDeltaKey(), delta));
        } else {
            byte[] whole = new FieldWriter().field(next, MapWriter::map).toBytes();
            kv.write(new Batch().put(Layout.STATE, Layout.mapKey(), whole).delete(Layout.STATE, Layout.mapDeltaKey()));
            base = next;
            baseBytes = whole.length;
        }
        map = next;
    }

    /** Promises to take no map of a lower generation (rule 14). The caller must sync before it says so. */
    public void promise(long generation) {
        if (generation > promised) {
            promised = generation;
            kv.write(new Batch()
                    .put(
                            Layout.STATE,
                            Layout.generationKey(),
                            new FieldWriter().i64(generation).toBytes()));
        }
    }
}

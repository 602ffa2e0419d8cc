package io.nacre.osd.store;

import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Version;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The versions that reads of several requests have begun on one OSD. A hold is only an entry in memory until its object
 * changes. The writer then hands it the manifest pages or the small object that it replaces, and leaves the chunks to
 * the {@link ChunkEraser}, which waits for the hold to end. A read whose hold has ended learns of it as a conflict.
 */
public final class ReadHolds {

    static final long OUTDATED_NANOS = TimeUnit.HOURS.toNanos(1);
    static final int MAX_HOLDS = 8192;
    static final int MAX_HOLDS_OF_CLIENT = 2048;
    static final long MAX_BYTES = 64L << 20;

    /** One read of one client. A first request that is sent twice may find two versions, and then holds both. */
    public record Holder(long client, long read, Version version) {}

    private record Key(int pool, ObjectName name) {}

    private record Hold(HeldVersion version, long usedAt) {}

    /** One version, and what has been kept of it. */
    public static final class HeldVersion {
        private final Key key;
        private final ObjectMeta meta;
        private final ObjectReader reader;
        private final @Nullable StoredManifest manifest;
        private byte @Nullable [] small;
        private int holders;
        private long bytes;
        private boolean outdated;
        private long outdatedAt;

        private HeldVersion(Key key, ObjectMeta meta, ObjectReader reader) {
            this.key = key;
            this.meta = meta;
            this.reader = reader;
            this.manifest = reader.pagesIfLarge(key.name, meta);
        }

        public ObjectMeta meta() {
            return meta;
        }

        /** The bytes from {@code offset} on, which must lie within the version. */
        public RangeRead read(long offset, int length) throws DamageException {
            return manifest != null
                    ? RangeRead.start(reader, manifest, offset, length)
                    : RangeRead.ofKept(key.name, meta, Objects.requireNonNull(small), offset, length);
        }
    }

    /** The one that was used longest ago comes first. */
    private final Map<Holder, Hold> holds = new LinkedHashMap<>();

    private final Map<Key, List<HeldVersion>> versions = new HashMap<>();
    private final Map<Long, Integer> holdsOfClient = new HashMap<>();
    private int outdatedVersions;
    private long bytes;
    private long versionsLetGo;
    private long now;

    ReadHolds() {}

    /** Starts or renews a hold on the object's current version, unless that would pass a bound. */
    public void hold(Holder holder, PgStore store, ObjectName name, ObjectMeta meta) {
        var key = new Key(store.pg().pool(), name);
        Hold own = holds.get(holder);
        if (own != null && own.version.key.equals(key)) {
            renew(holder, own.version);
            return;
        }
        release(holder);
        if (holds.size() >= MAX_HOLDS || holdsOfClient.getOrDefault(holder.client, 0) >= MAX_HOLDS_OF_CLIENT) {
            return;
        }
        List<HeldVersion> known = versions.computeIfAbsent(key, none -> new ArrayList<>(1));
        if (known.isEmpty() || known.get(known.size() - 1).outdated) {
            known.add(new HeldVersion(key, meta, store.reader()));
        }
        HeldVersion current = known.get(known.size() - 1);
        current.holders++;
        holdsOfClient.merge(holder.client, 1, Integer::sum);
        renew(holder, current);
    }

    /** Renews a hold on a version that is no longer current and returns that version, or null if it has been let go. */
    public @Nullable HeldVersion resume(Holder holder, PgStore store, ObjectName name) {
        Hold own = holds.get(holder);
        if (own == null
                || !own.version.outdated
                || !own.version.key.equals(new Key(store.pg().pool(), name))) {
            return null;
        }
        if (now - own.version.outdatedAt >= OUTDATED_NANOS) {
            release(holder);
            return null;
        }
        renew(holder, own.version);
        return own.version;
    }

    public void release(Holder holder) {
        Hold hold = holds.remove(holder);
        if (hold == null) {
            return;
        }
        holdsOfClient.computeIfPresent(holder.client, (client, count) -> count == 1 ? null : count - 1);
        HeldVersion version = hold.version;
        if (--version.holders == 0) {
            versions.computeIfPresent(
                    version.key, (key, known) -> known.remove(version) && known.isEmpty() ? null : known);
            if (version.outdated) {
                bytes -= version.bytes;
                outdatedVersions--;
                versionsLetGo++;
            }
        }
    }

    /** Ends the holds that have been idle too long, and on a full disk all that keep space. */
    void advance(long nowNanos, boolean full) {
        now = nowNanos;
        while (!holds.isEmpty()) {
            Map.Entry<Holder, Hold> oldest = holds.entrySet().iterator().next();
            if (now - oldest.getValue().usedAt < ReadOp.Hold.IDLE_NANOS) {
                break;
            }
            release(oldest.getKey());
        }
        if (full && outdatedVersions > 0) {
            releaseAll(version -> version.outdated);
        }
    }

    /** Counts the outdated versions whose last hold has ended. */
    long versionsLetGo() {
        return versionsLetGo;
    }

    /** Whether any version of the object is held. */
    boolean covers(int pool, ObjectName name) {
        return !versions.isEmpty() && versions.containsKey(new Key(pool, name));
    }

    /** Whether an outdated version that is held may consist of this chunk. */
    boolean mayNeed(int pool, ObjectName name, Version stamp, int index) {
        for (HeldVersion version : versions.getOrDefault(new Key(pool, name), List.of())) {
            if (version.outdated && version.manifest != null && version.manifest.mayName(stamp, index)) {
                return true;
            }
        }
        return false;
    }

    /** Keeps what the holds on an object need, before a write replaces its record and these pages of its manifest. */
    void beforeChange(int pool, ObjectName name, BitSet pages) {
        for (HeldVersion version : List.copyOf(versions.getOrDefault(new Key(pool, name), List.of()))) {
            if (!version.outdated) {
                version.outdated = true;
                version.outdatedAt = now;
                outdatedVersions++;
            }
            if (!keep(version, pages) || bytes > MAX_BYTES) {
                releaseAll(other -> other.equals(version));
            }
        }
    }

    /** Ends the holds on these objects, whose chunks are about to go without a list. */
    void releaseAll(int pool, HashRange range) {
        releaseAll(version -> version.key.pool == pool && range.contains(version.key.name.hash()));
    }

    private boolean keep(HeldVersion version, BitSet pages) {
        long added = 0;
        if (version.manifest != null) {
            added = version.manifest.keep(pages);
        } else if (version.small == null) {
            try {
                version.small = version.reader.read(version.key.name, version.meta, 0, (int) version.meta.size());
                added = version.meta.size();
            } catch (DamageException e) {
                return false;
            }
        }
        version.bytes += added;
        bytes += added;
        return true;
    }

    private void renew(Holder holder, HeldVersion version) {
        holds.remove(holder);
        holds.put(holder, new Hold(version, now));
    }

    private void releaseAll(Predicate<HeldVersion> selected) {
        holds.entrySet().stream()
                .filter(hold -> selected.test(hold.getValue().version))
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::release);
    }
}

package io.nacre.osd.ops;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.RangeRead;
import io.nacre.osd.store.ReadHolds;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Status;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Answers reads from the store as it is now. The caller holds each answer back until the writes that it shows are
 * acknowledged and the read lease is confirmed (rule 6).
 */
public final class ReadHandler {

    private final PgStore store;
    private final int pageObjects;
    private final MissingObjectCheck misses;
    private final DamageListener damage;

    public ReadHandler(PgStore store, int pageObjects, MissingObjectCheck misses, DamageListener damage) {
        this.misses = misses;
        this.store = store;
        this.pageObjects = pageObjects;
        this.damage = damage;
    }

    public ReadResult answer(long client, ReadOp op) {
        try {
            if (op instanceof ReadOp.Stat stat) {
                return readObject(stat.name(), (name, meta) -> described(meta, 0));
            } else if (op instanceof ReadOp.Get get) {
                return get(client, get);
            } else if (op instanceof ReadOp.Release release) {
                store.holds().release(new ReadHolds.Holder(client, release.read(), release.version()));
                return new ReadResult.Ready(new Outcome.Released());
            } else if (op instanceof ReadOp.Checksum sum) {
                return readObject(
                        sum.name(),
                        (name, meta) -> sum.length() < 0 || sum.length() > meta.size()
                                ? failed(Status.INVALID)
                                : described(meta, store.reader().prefixCrc(name, meta, sum.length())));
            } else if (op instanceof ReadOp.ListNames list && store.pg().contains(list.fromHash())) {
                return new ReadResult.Ready(list(list));
            }
            return failed(Status.INVALID);
        } catch (DamageException e) {
            return new ReadResult.Ready(onDamage(e));
        }
    }

    /** Tells the client to retry shortly. By then a replica should have supplied good bytes. */
    public static Outcome repairing(PgId pg) {
        return new Outcome.Retry(false, "PG " + pg + " is repairing the object from another copy");
    }

    private Outcome onDamage(DamageException found) {
        return damaged(damage.onDamage(found));
    }

    private Outcome damaged(boolean repairable) {
        return repairable ? repairing(store.pg()) : new Outcome.Failed(Status.DAMAGED);
    }

    private interface ObjectRead {
        ReadResult answer(ObjectName name, ObjectMeta meta) throws DamageException;
    }

    private ReadResult readObject(String text, ObjectRead read) throws DamageException {
        ObjectName name = ObjectName.of(text);
        if (!WriteChecks.isValid(store.pg(), name)) {
            return failed(Status.INVALID);
        }
        ObjectMeta meta = store.reader().meta(name);
        HashRange drift = meta == null ? misses.driftAround(name) : null;
        if (drift != null) {
            return new ReadResult.Ready(damaged(damage.onDrift(drift)));
        }
        return meta == null ? failed(Status.NOT_FOUND) : read.answer(name, meta);
    }

    private ReadResult get(long client, ReadOp.Get get) throws DamageException {
        if (get.offset() < 0 || get.length() < 0 || get.length() > Limits.MAX_PAYLOAD_BYTES) {
            return failed(Status.INVALID);
        }
        ReadResult outdated = resume(client, get);
        return outdated != null
                ? outdated
                : readObject(get.name(), (name, meta) -> getCurrent(client, name, meta, get));
    }

    private ReadResult getCurrent(long client, ObjectName name, ObjectMeta meta, ReadOp.Get get)
            throws DamageException {
        if (get.ifVersion() != null && !get.ifVersion().equals(meta.version())) {
            return failed(Status.CONFLICT);
        }
        ReadOp.Hold hold = get.hold();
        if (hold != null && (hold.resumes() || get.length() < meta.size() - get.offset())) {
            store.holds().hold(new ReadHolds.Holder(client, hold.read(), meta.version()), store, name, meta);
        }
        return part(
                meta,
                get,
                (offset, length) -> RangeRead.start(store.reader(), name, meta, offset, length),
                this::onDamage);
    }

    /**
     * Goes on with a read whose version has been replaced, or returns null. That version was acknowledged and current
     * at the read's first request, which is where the whole read takes effect.
     */
    private @Nullable ReadResult resume(long client, ReadOp.Get get) {
        if (get.hold() == null || !get.hold().resumes() || get.ifVersion() == null) {
            return null;
        }
        var holder = new ReadHolds.Holder(client, get.hold().read(), get.ifVersion());
        ReadHolds.HeldVersion held = store.holds().resume(holder, store, ObjectName.of(get.name()));
        return held == null
                ? null
                : part(held.meta(), get, held::read, lost -> {
                    store.holds().release(holder); // No other copy keeps that version, so nothing could repair it.
                    return new Outcome.Failed(Status.CONFLICT);
                });
    }

    private interface Bytes {
        RangeRead read(long offset, int length) throws DamageException;
    }

    private static ReadResult part(
            ObjectMeta meta, ReadOp.Get get, Bytes bytes, Function<DamageException, Outcome> onDamage) {
        long offset = Math.min(get.offset(), meta.size());
        try {
            return get.length() == 0
                    ? described(meta, 0)
                    : new ReadResult.Fetching(
                            meta, bytes.read(offset, (int) Math.min(get.length(), meta.size() - offset)), onDamage);
        } catch (DamageException e) {
            return new ReadResult.Ready(onDamage.apply(e));
        }
    }

    private Outcome list(ReadOp.ListNames list) {
        HashRange range = new HashRange(list.fromHash(), store.pg().lastHash());
        List<ListedObject> page = new ArrayList<>();
        long last;
        try (MetaCursor cursor = store.list(range)) {
            last = cursor.list(range, pageObjects, page);
        }
        PgTree tree = store.tree();
        int cutLeaf = tree.leafOf(last);
        if (last != range.last() && cutLeaf != tree.leafOf(range.first())) {
            // End the page between two leaves. Each leaf can then be checked against its objects, so that an object
            // that the disk dropped is not silently left out.
            last = tree.rangeOf(cutLeaf).first() - 1;
            page.removeIf(object -> tree.leafOf(object.name().hash()) == cutLeaf);
        }
        // A leaf that spans several pages cannot be checked against any one of them, so check it separately.
        if (store.isDrifted(range.first())) {
            return damaged(damage.onDrift(tree.rangeOf(tree.leafOf(range.first()))));
        }
        List<PgTree.Drift> drifts = tree.check(new HashRange(range.first(), last), page);
        if (!drifts.isEmpty()) {
            return damaged(damage.onDrift(tree.rangeOf(drifts.get(0).leaf())));
        }
        List<String> names = page.stream()
                .map(object -> object.name().text())
                .filter(name -> name.startsWith(list.prefix()))
                .toList();
        return new Outcome.Names(names, last + 1, last == range.last());
    }

    private static ReadResult described(ObjectMeta meta, int partCrc) {
        return new ReadResult.Ready(ReadResult.found(meta, Payload.EMPTY, partCrc));
    }

    private static ReadResult failed(Status status) {
        return new ReadResult.Ready(new Outcome.Failed(status));
    }
}

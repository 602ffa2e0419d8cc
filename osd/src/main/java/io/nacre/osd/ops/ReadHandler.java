package io.nacre.osd.ops;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Status;
import java.util.ArrayList;
import java.util.List;

/** Answers reads from the store as it is. The caller holds each answer until it is safe to give. */
public final class ReadHandler {
    private static final byte[] NO_DATA = new byte[0];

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

    public Outcome answer(ReadOp op) {
        try {
            if (op instanceof ReadOp.Stat stat) {
                return about(stat.name(), (name, meta) -> found(meta, NO_DATA, 0));
            } else if (op instanceof ReadOp.Get get) {
                return about(get.name(), (name, meta) -> get(name, meta, get));
            } else if (op instanceof ReadOp.Checksum sum) {
                return about(
                        sum.name(),
                        (name, meta) -> sum.length() < 0 || sum.length() > meta.size()
                                ? new Outcome.Failed(Status.INVALID)
                                : found(meta, NO_DATA, store.reader().prefixCrc(name, meta, sum.length())));
            } else if (op instanceof ReadOp.ListNames list && store.pg().contains(list.fromHash())) {
                return list(list);
            }
            return new Outcome.Failed(Status.INVALID);
        } catch (DamageException e) {
            return damaged(damage.onDamage(e));
        }
    }

    /** The client asks again within moments, and then gets the bytes that a replica has supplied. */
    public static Outcome repairing(PgId pg) {
        return new Outcome.Retry(false, "PG " + pg + " is repairing the object from another copy");
    }

    private Outcome damaged(boolean repairable) {
        return repairable ? repairing(store.pg()) : new Outcome.Failed(Status.DAMAGED);
    }

    private interface Question {
        Outcome ask(ObjectName name, ObjectMeta meta) throws DamageException;
    }

    private Outcome about(String text, Question question) throws DamageException {
        ObjectName name = ObjectName.of(text);
        if (!WriteChecks.isValid(store.pg(), name)) {
            return new Outcome.Failed(Status.INVALID);
        }
        ObjectMeta meta = store.reader().meta(name);
        HashRange drift = meta == null ? misses.driftAround(name) : null;
        if (drift != null) {
            return damaged(damage.onDrift(drift));
        }
        return meta == null ? new Outcome.Failed(Status.NOT_FOUND) : question.ask(name, meta);
    }

    private Outcome get(ObjectName name, ObjectMeta meta, ReadOp.Get get) throws DamageException {
        if (get.offset() < 0 || get.length() < 0 || get.length() > Limits.MAX_PAYLOAD_BYTES) {
            return new Outcome.Failed(Status.INVALID);
        }
        if (get.ifVersion() != null && !get.ifVersion().equals(meta.version())) {
            return new Outcome.Failed(Status.CONFLICT);
        }
        long offset = Math.min(get.offset(), meta.size());
        byte[] data = store.reader().read(name, meta, offset, (int) Math.min(get.length(), meta.size() - offset));
        return found(meta, data, Chunk.crc(data));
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
            // Ending between two leaves lets every leaf be checked, so that a dropped object is not left out.
            last = tree.rangeOf(cutLeaf).first() - 1;
            page.removeIf(object -> tree.leafOf(object.name().hash()) == cutLeaf);
        }
        // A leaf that spans pages is never whole in one.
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

    private static Outcome found(ObjectMeta meta, byte[] data, int partCrc) {
        return new Outcome.Found(meta.version(), meta.size(), meta.crc(), meta.metadata(), data, partCrc);
    }
}

package io.nacre.osd.store;

import io.nacre.storage.KeyValueStore;

/** Damages an object on purpose, for drills and the simulator. The caller syncs the store. */
public final class DamageInjector {
    /** What happens to the object. */
    public enum How {
        /** One byte of its data changes. */
        FLIP,
        /** It vanishes, and its leaf still counts it. */
        DROP,
        /** Its leaf changes. */
        LEAF,
        /** It vanishes from its leaf and the totals too, as if its write had never arrived. */
        FORGET
    }

    /** How an attempt ended. */
    public enum Result {
        DONE,
        NO_OBJECT,
        /** The byte to flip is past the object's end, in a hole, or gone already. */
        NO_BYTE
    }

    private DamageInjector() {}

    /** {@code offset} picks the byte to flip. */
    public static Result inflict(KeyValueStore kv, String pool, String object, How how, long offset) {
        ObjectName name = ObjectName.of(object);
        OsdStore store = new OsdStore(kv);
        PgStore copy = store.records().stream()
                .filter(record -> record.pool().equals(pool) && record.pg().contains(name.hash()))
                .findFirst()
                .map(store::open)
                .orElse(null);
        ObjectMeta meta = copy == null ? null : copy.reader().meta(name);
        if (copy == null || meta == null) {
            return Result.NO_OBJECT;
        }
        Transaction txn = copy.begin();
        switch (how) {
            case FLIP -> {
                return flip(copy, name, meta, offset);
            }
            case DROP -> txn.writer().remove(name, meta);
            case LEAF -> {
                // The change differs from object to object, so that two do not cancel in the root.
                int leaf = copy.tree().leafOf(name.hash());
                copy.tree().nodes().xorLeaf(leaf, name.hash() | 1);
                copy.tree().save(txn.batch(), leaf);
            }
            case FORGET -> txn.remove(name, meta);
        }
        txn.commit();
        return Result.DONE;
    }

    private static Result flip(PgStore copy, ObjectName name, ObjectMeta meta, long offset) {
        if (offset < 0 || offset >= meta.size()) {
            return Result.NO_BYTE;
        }
        int index = meta.grid().indexOf(offset);
        int at = (int) (offset - meta.grid().start(index));
        StoredManifest manifest = copy.reader().pagesIfLarge(name, meta);
        Manifest page = manifest == null ? null : manifest.intactPage(PageTable.pageOf(index));
        boolean done = meta.isSmall()
                ? copy.chunks().damageSmall(name, at)
                : page != null && copy.chunks().damage(name, page.stamp(index), index, at);
        return done ? Result.DONE : Result.NO_BYTE;
    }
}

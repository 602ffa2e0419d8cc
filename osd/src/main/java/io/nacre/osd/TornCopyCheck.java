package io.nacre.osd;

import io.nacre.osd.store.ChunkWalk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.storage.extent.ExtentStore;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads every chunk of a store that was copied file by file while it ran, before its OSD boots (rule 18). Its records
 * and its extents may be of different instants, and an equal tree says nothing of the extents. A PG that lacks any chunk
 * counts as stale from then on, and recovery replaces the objects concerned.
 */
final class TornCopyCheck {
    private static final Logger LOG = LoggerFactory.getLogger(TornCopyCheck.class);
    private static final int STEP_BYTES = 4 << 20;

    private final ExtentStore kv;
    private final int sliceObjects;
    private final Deque<PgStore> copies;
    private final int total;
    private @Nullable ChunkWalk walk;
    private long damaged;

    TornCopyCheck(ExtentStore kv, List<PgStore> copies, int sliceObjects) {
        this.kv = kv;
        this.sliceObjects = sliceObjects;
        this.copies = new ArrayDeque<>(kv.mayBeTorn() ? copies : List.of());
        this.total = copies.size();
        if (kv.mayBeTorn()) {
            LOG.warn("this store was copied while it was open, so all its data is read before the OSD boots");
        }
    }

    /** Why the OSD may not boot yet, if so. */
    Optional<String> obstacle() {
        return kv.mayBeTorn()
                ? Optional.of(
                        "its store was copied while it was open, so it is reading all its data (%d of %d PGs so far); wait for that"
                                .formatted(total - copies.size(), total))
                : Optional.empty();
    }

    int advance() {
        if (!kv.mayBeTorn() || (walk != null && walk.isWaiting())) {
            return 0;
        }
        PgStore copy = copies.peek();
        if (copy == null) {
            LOG.info("the store is read, and {} objects must be recovered", damaged);
            kv.markVerified();
        } else if (walk == null) {
            copy.sweepStaging(); // Nothing reads them here, and a primary sends again what a commit needs.
            walk = new ChunkWalk(
                    copy, HashRange.of(copy.pg()), sliceObjects, STEP_BYTES, damage -> distrust(copy, damage));
        } else if (walk.isDone()) {
            copies.remove();
            walk = null;
        } else {
            walk.advance();
        }
        return 1;
    }

    private void distrust(PgStore copy, DamageException damage) {
        ObjectMeta meta = copy.reader().meta(damage.name());
        if (meta != null && !meta.isDistrusted()) {
            damaged++;
            Transaction txn = copy.begin();
            txn.distrust(damage.name(), meta);
            txn.commit();
        }
    }
}

package io.nacre.osd.scrub;

import io.nacre.osd.context.Reservations;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.protocol.object.ScrubFault;
import io.nacre.wire.Clock;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** When a PG's scrubs are due, by the stamp that its copies keep. Scheduled scrubs run one at a time on an OSD. */
final class ScrubSchedule {
    private final Clock clock;
    private final PgStore store;
    private final Reservations slot;

    ScrubSchedule(Clock clock, PgStore store, Reservations slot) {
        this.clock = clock;
        this.store = store;
        this.slot = slot;
    }

    void releaseSlot() {
        slot.release(store.pg());
    }

    /** The scrub to start now, if one is due and has the slot. A wrong wall clock only makes it early or late. */
    @Nullable
    ScrubScope due(ClusterMap map, boolean clean) {
        ScrubStamp stamp = store.stamp();
        long now = clock.wallMillis();
        if (stamp.sinceMillis() == 0) {
            Transaction txn = store.begin();
            txn.stamp(new ScrubStamp(
                    now, stamp.shallowMillis(), stamp.deepMillis(), stamp.shallowFaults(), stamp.deepFaults()));
            txn.commit();
            return null;
        }
        boolean deep =
                isDue(now - Math.max(stamp.sinceMillis(), stamp.deepMillis()), map.get(Setting.DEEP_SCRUB_INTERVAL));
        boolean shallow =
                isDue(now - Math.max(stamp.sinceMillis(), stamp.shallowMillis()), map.get(Setting.SCRUB_INTERVAL));
        if (!clean || (!deep && !shallow)) {
            slot.release(store.pg());
            return null;
        }
        return slot.take(store.pg(), 0)
                ? whole(deep, map.get(Setting.SCRUB_REPAIR) == 0 ? ScrubScope.Repair.NONE : ScrubScope.Repair.PROVEN)
                : null;
    }

    private static boolean isDue(long ageMillis, long intervalSeconds) {
        return intervalSeconds > 0 && Math.abs(ageMillis) >= TimeUnit.SECONDS.toMillis(intervalSeconds);
    }

    ScrubScope whole(boolean deep, ScrubScope.Repair mode) {
        return new ScrubScope(HashRange.of(store.pg()), deep, mode, null);
    }

    /** A scrub that met too many faults to finish counts as one fault, and is due again at once if it repaired any. */
    ScrubStamp stampAfter(ScrubJob job) {
        ScrubStamp old = store.stamp();
        boolean deep = job.scope().deep();
        List<ScrubFault> left =
                job.faults().stream().filter(fault -> !fault.repaired()).toList();
        int ofData = (int) left.stream()
                .filter(fault -> fault.kind() == ScrubFault.Kind.CHECKSUM)
                .count();
        int unseen = job.isComplete() ? 0 : 1;
        boolean again = !job.isComplete() && left.size() < job.faults().size();
        long now = clock.wallMillis();
        return new ScrubStamp(
                old.sinceMillis(),
                again ? old.shallowMillis() : now,
                deep && !again ? now : old.deepMillis(),
                Math.max(left.size() - ofData, deep ? 0 : unseen),
                Math.max(ofData, deep ? unseen : old.deepFaults()));
    }
}

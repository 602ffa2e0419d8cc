package io.nacre.osd.recovery;

import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.PgStore;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Lists the objects that the log names between the target's last version and the start of the recovery. */
final class LogLister implements Lister {
    private final PgStore store;
    private final int slice;
    private final RecoveryCounters counters;
    private final MissedWrites missedWrites;
    private final long start;
    private final long end;
    private long done;

    LogLister(PgStore store, int slice, RecoveryCounters counters, MissedWrites missedWrites) {
        this.missedWrites = missedWrites;
        this.store = store;
        this.slice = slice;
        this.counters = counters;
        this.end = missedWrites.through().counter();
        this.start = missedWrites.after().counter();
        this.done = start;
    }

    /** If the log is trimmed past this point the lister gives up, and the roots will then differ. */
    @Override
    public boolean hasMore() {
        return done < end && done >= store.log().tail().counter();
    }

    @Override
    public Page next() {
        Set<ObjectName> written = new TreeSet<>();
        for (byte[] encoded : store.log().after(done, (int) Math.min(slice, end - done))) {
            written.add(LogEntry.decode(encoded).name());
        }
        done = Math.min(end, done + slice);
        List<ObjectName> names = List.copyOf(written);
        List<@Nullable ObjectMeta> metas = store.reader().metas(names);
        Page page = new Page();
        for (int i = 0; i < names.size(); i++) {
            ObjectMeta meta = metas.get(i);
            if (meta == null && store.isDrifted(names.get(i).hash())) {
                continue; // It may be lost rather than removed. The roots will differ, and the descent sees to it.
            }
            // An object that a later slice names again is left to that slice, so that it is pushed once.
            if (meta == null
                    || meta.version().counter() <= done
                    || meta.version().counter() > end) {
                (meta != null && missedWrites.needsNoQuestion(meta) ? page.missed() : page.asked())
                        .add(Entry.of(names.get(i), ObjectMeta.digest(names.get(i), meta), meta));
                counters.examined += meta == null ? 0 : 1;
            }
        }
        return page;
    }

    @Override
    public double progress() {
        return (double) (done - start) / (double) Math.max(1, end - start);
    }
}

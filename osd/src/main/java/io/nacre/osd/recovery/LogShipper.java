package io.nacre.osd.recovery;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.PgLog;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.object.Version;
import java.util.List;

/** Brings the target's log level, so that it can answer retries and serve a log recovery of its own. */
final class LogShipper {
    private final PgStore store;
    private final int slice;
    private Version shipped;

    LogShipper(PgStore store, int slice, Version targetLast) {
        this.store = store;
        this.slice = slice;
        this.shipped = targetLast;
    }

    boolean isLevel() {
        return shipped.equals(store.last());
    }

    /** The entries after the last common one. A log that diverged, or ends before this one starts, is replaced. */
    PrimaryMessage.LogPart next() {
        PgLog log = store.log();
        Version restartAfter = log.continues(shipped) ? null : log.tail();
        if (restartAfter != null) {
            shipped = restartAfter;
        }
        List<byte[]> entries = log.after(shipped.counter(), slice);
        shipped = entries.size() < slice ? log.last() : LogEntry.versionOf(entries.get(slice - 1));
        return new PrimaryMessage.LogPart(restartAfter, shipped, entries);
    }
}

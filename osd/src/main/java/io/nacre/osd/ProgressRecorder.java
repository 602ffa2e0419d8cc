package io.nacre.osd;

import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.storage.KeyValueStore;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records in the store how far it has come: this boot, and a counter that rises after writes. The map remembers both,
 * so that a copy of the store from before is told apart (rule 12). The record is synced at least once a second, which
 * also shows whether an idle disk still works.
 */
final class ProgressRecorder {
    private static final long BUSY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** How many recent boots are kept besides those that the map names. A boot may enter the map after it has died. */
    private static final int RECENT_BOOTS = 16;

    private final KeyValueStore kv;
    private final OsdStore store;
    private final long nonce;
    private final LongSupplier batchesWritten;
    private final Runnable onNews;
    private List<StoreProgress> durable;
    private @Nullable List<StoreProgress> earlier;
    private long counter;
    private long batchesCounted;
    private boolean wasBusy;
    private long recordedAt;
    private int syncing;

    /** {@code onNews} runs when the monitor should hear of the counter without waiting for the next heartbeat. */
    ProgressRecorder(KeyValueStore kv, long nonce, LongSupplier batchesWritten, Runnable onNews) {
        this.kv = kv;
        this.store = new OsdStore(kv);
        this.nonce = nonce;
        this.batchesWritten = batchesWritten;
        this.onNews = onNews;
        this.durable = store.boots();
    }

    /** The boots that are synced, oldest first. */
    List<StoreProgress> boots() {
        return durable;
    }

    /** This boot's synced counter, or empty until the boot itself is synced. */
    OptionalLong counter() {
        StoreProgress last = durable.isEmpty() ? null : durable.get(durable.size() - 1);
        return last != null && last.boot() == nonce ? OptionalLong.of(last.counter()) : OptionalLong.empty();
    }

    boolean isSyncing() {
        return syncing > 0;
    }

    /** The boot is recorded at the first map, so that starts which never reach a monitor evict no earlier boot. */
    void onMap(ClusterMap map, int osd, long now) {
        if (earlier == null) {
            Set<Long> named = bootsNamed(map, osd);
            List<StoreProgress> all = durable;
            earlier = IntStream.range(0, all.size())
                    .filter(i -> i >= all.size() - RECENT_BOOTS
                            || named.contains(all.get(i).boot()))
                    .mapToObj(all::get)
                    .toList();
            record(earlier, now, true);
        } else {
            flush(now);
        }
    }

    /** Counts the writes so far without delay. */
    void flush(long now) {
        if (earlier != null && isDirty()) {
            record(earlier, now, true);
        }
    }

    void advance(long now) {
        if (earlier != null && syncing == 0 && now - recordedAt >= (isDirty() ? BUSY_NANOS : IDLE_NANOS)) {
            record(earlier, now, isDirty() && !wasBusy);
        }
    }

    private boolean isDirty() {
        return batchesWritten.getAsLong() != batchesCounted;
    }

    private void record(List<StoreProgress> before, long now, boolean urgent) {
        wasBusy = isDirty();
        counter += wasBusy ? 1 : 0;
        batchesCounted = batchesWritten.getAsLong();
        recordedAt = now;
        List<StoreProgress> boots = Stream.concat(before.stream(), Stream.of(new StoreProgress(nonce, counter)))
                .toList();
        store.saveBoots(boots);
        syncing++;
        kv.sync(() -> {
            syncing--;
            durable = boots;
            if (urgent) {
                onNews.run();
            }
        });
    }

    private static Set<Long> bootsNamed(ClusterMap map, int osd) {
        Set<Long> named = new HashSet<>();
        Optional.ofNullable(map.osd(osd)).ifPresent(self -> named.add(self.nonce()));
        for (Pool pool : map.pools()) {
            pool.pgs()
                    .forEach(pg -> pg.former()
                            .forEach(former -> named.add(former.progress().boot())));
        }
        return named;
    }
}

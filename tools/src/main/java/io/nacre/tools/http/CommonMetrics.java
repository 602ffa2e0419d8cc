package io.nacre.tools.http;

import io.nacre.storage.RocksStore;
import io.nacre.storage.Space;
import io.nacre.tools.cli.Text;
import io.nacre.wire.CloseReason;
import io.nacre.wire.link.Counter;
import io.nacre.wire.link.Counters;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;

/** What every daemon has: a network, a store and a process. */
final class CommonMetrics {
    private static final String DROPPED = "dropped_";

    private CommonMetrics() {}

    /** Any thread may call it. */
    static void wire(MetricReadings readings, Counters counters) {
        for (Counter counter : Counter.values()) {
            String word = Text.word(counter);
            if (word.startsWith(DROPPED)) {
                readings.counter("wire_dropped_frames", "Frames that were dropped, by reason.")
                        .add((double) counters.get(counter), "reason", word.substring(DROPPED.length()));
            } else {
                readings.counter("wire_" + word, "The network's " + word.replace('_', ' ') + ".")
                        .add((double) counters.get(counter));
            }
        }
        for (CloseReason reason : CloseReason.values()) {
            readings.counter("wire_connections_closed", "Connections and handshakes that ended, by reason.")
                    .add((double) counters.closed(reason), "reason", Text.word(reason));
        }
    }

    /** Only the node's thread may call it. */
    static void store(MetricReadings readings, RocksStore store) {
        Space space = store.space();
        RocksStore.Totals totals = store.totals();
        readings.gauge("store_used_bytes", "What is taken of the disk, or of the configured capacity.")
                .add((double) space.usedBytes());
        readings.gauge("store_available_bytes", "What is left for new data.").add((double) space.availableBytes());
        readings.gauge("store_congested", "1 while new writes wait for flushes or compactions.")
                .add(store.congested());
        readings.gauge("store_waiting_syncs", "Sync requests that wait for the disk.")
                .add(totals.waitingSyncs());
        readings.counter("store_batches", "Batches written.").add((double) totals.batches());
        readings.counter("store_written_bytes", "Bytes in those batches.").add((double) totals.bytes());
        readings.counter("store_sync_requests", "Sync requests; many may share one sync.")
                .add((double) totals.syncs());
    }

    /** Any thread may call it. */
    static void process(MetricReadings readings, String name, long startedMillis) {
        Runtime runtime = Runtime.getRuntime();
        readings.gauge("daemon_info", "Always 1.").add(1, "name", name);
        readings.gauge("process_start_time_seconds", "When the daemon started, in Unix time.")
                .add((double) startedMillis / 1e3);
        readings.gauge("process_heap_used_bytes", "Java heap in use, garbage included.")
                .add((double) (runtime.totalMemory() - runtime.freeMemory()));
        readings.gauge("process_heap_max_bytes", "The limit of the Java heap.").add((double) runtime.maxMemory());
        long gcMillis = ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                .filter(millis -> millis > 0)
                .sum();
        readings.counter("process_gc_seconds", "Time spent on garbage collection.")
                .add((double) gcMillis / 1e3);
        ProcessHandle.current()
                .info()
                .totalCpuDuration()
                .ifPresent(cpu -> readings.counter("process_cpu_seconds", "CPU time, user and system.")
                        .add((double) cpu.toMillis() / 1e3));
    }
}

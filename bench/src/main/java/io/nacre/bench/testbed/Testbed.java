package io.nacre.bench.testbed;

import io.nacre.client.AsyncNacreClient;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;

/** A throwaway cluster of one monitor and three OSDs, with one pool and a record of what it should hold. */
public final class Testbed implements AutoCloseable {
    public static final String POOL = "bench";
    public static final int OSDS = 3;

    private static final int LOAD_WRITES = 1024;
    private static final int LOAD_BYTES = 32 << 20;
    private static final Duration QUIET_PERIOD = Duration.ofMillis(250);
    private static final double QUIET_SHARE = 0.2;
    private static final long SLOWEST_OBJECTS_PER_SECOND = 2000;
    private static final long SLOWEST_BYTES_PER_SECOND = 5 << 20;

    private final LocalCluster cluster;
    private final Dataset data;
    private final Duration patience;

    private Testbed(LocalCluster cluster, TestbedSetup setup, Duration timeout) {
        this.cluster = cluster;
        this.data = new Dataset(setup.seed(), setup.objects(), setup.size());
        // The time-out bounds a wait, not work that grows with the data.
        this.patience = timeout.plusSeconds(setup.objects() / SLOWEST_OBJECTS_PER_SECOND
                + (long) setup.objects() * setup.size() / SLOWEST_BYTES_PER_SECOND);
    }

    /** Returns with the pool empty and clean. */
    public static Testbed start(TestbedSetup setup, Duration timeout) throws IOException {
        LocalCluster cluster = LocalCluster.throwaway(setup.dir(), OSDS, 1, timeout);
        try {
            cluster.jvmOptions(setup.jvmOptions());
            cluster.up();
            cluster.createPool(POOL, setup.settings());
            Testbed testbed = new Testbed(cluster, setup, timeout);
            testbed.awaitSettled();
            return testbed;
        } catch (IOException | RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    public static String osd(int id) {
        return "osd." + id;
    }

    public LocalCluster cluster() {
        return cluster;
    }

    public Dataset data() {
        return data;
    }

    public Deadline deadline() {
        return new Deadline(patience);
    }

    /** Changes a pool setting. */
    public void set(String key, Object value) {
        cluster.admin().command(new Command.SetPool(POOL, key, value.toString()));
    }

    /** Gives each of the objects new bytes, as fast as the cluster takes them. */
    public void write(IntStream indexes, Progress progress) {
        AsyncNacreClient client = cluster.client().async();
        InFlightWindow window = window();
        indexes.forEach(index -> window.submit(
                () -> client.put(POOL, Dataset.name(index), data.advance(index)), nanos -> progress.step(1)));
        window.drain();
    }

    public void remove(IntStream indexes) {
        AsyncNacreClient client = cluster.client().async();
        InFlightWindow window = window();
        indexes.forEach(index -> {
            data.remove(index);
            window.submit(() -> client.remove(POOL, Dataset.name(index)), nanos -> {});
        });
        window.drain();
    }

    /** Creates objects outside the data set, and deletes each again. */
    public void createAndDelete(int count) {
        AsyncNacreClient client = cluster.client().async();
        InFlightWindow window = window();
        for (int i = 0; i < count; i++) {
            String name = "transient-" + i;
            byte[] bytes = data.bytes(i, 0);
            window.submit(
                    () -> client.put(POOL, name, bytes).thenCompose(created -> client.remove(POOL, name)), nanos -> {});
        }
        window.drain();
    }

    private InFlightWindow window() {
        return new InFlightWindow(Math.min(LOAD_WRITES, LOAD_BYTES / Math.max(1, data.size())));
    }

    /** Until every PG is clean on all three OSDs. */
    public void awaitClean() {
        ClusterWaits.until(cluster.admin(), deadline(), "the cluster did not get clean", Testbed::isWhole);
    }

    /** Until the cluster is clean and every primary has been handed back, so that no new interval is due. */
    public ClusterStatus awaitSettled() {
        return ClusterWaits.until(
                cluster.admin(),
                deadline(),
                "the cluster did not settle",
                status -> isWhole(status)
                        && status.pgs().stream()
                                .allMatch(
                                        pg -> pg.acting().get(0).equals(pg.up().get(0))));
    }

    private static boolean isWhole(ClusterStatus status) {
        return status.clean()
                && status.pgs().stream().allMatch(pg -> pg.acting().size() == OSDS);
    }

    /** Waits for compaction, compilation and tree resizing to end, here too. False if they did not. */
    public boolean awaitQuiet() throws InterruptedException {
        List<Long> pids = new ArrayList<>(List.of(ProcessHandle.current().pid()));
        cluster.ps().stream()
                .map(LocalCluster.Daemon::pid)
                .filter(Objects::nonNull)
                .forEach(pids::add);
        for (long left = patience.dividedBy(QUIET_PERIOD); left >= 0; left--) {
            if (Collections.max(ResourceUsage.cpuShares(pids, QUIET_PERIOD)) < QUIET_SHARE) {
                return true;
            }
        }
        return false;
    }

    /** The height of each PG's tree on its primary, or -1 where that does not answer. */
    public List<Integer> treeHeights() {
        return cluster.admin().describe(POOL).stream()
                .map(report -> report.map(PgReport::treeHeight).orElse(-1))
                .toList();
    }

    /** Fails unless the stopped OSD holds exactly the expected bytes. */
    public void verify(int osd) throws IOException {
        try (StoppedOsd stopped = StoppedOsd.open(cluster.dataDir(osd(osd)))) {
            ReplicaCheck.Differences differences = ReplicaCheck.compare(stopped.contents(), POOL, data);
            if (differences.count() > 0) {
                throw unverified("%s has %s: %s"
                        .formatted(
                                osd(osd),
                                Text.count(differences.count(), "difference"),
                                String.join(", ", differences.examples())));
            }
        }
    }

    /** Stops the cluster, and verifies every replica. */
    public void verifyAll() throws IOException {
        cluster.down();
        List<CompletableFuture<Void>> checks = IntStream.range(0, OSDS)
                .mapToObj(
                        osd -> CompletableFuture.runAsync(() -> verifyUnchecked(osd), task -> new Thread(task).start()))
                .toList();
        try {
            CompletableFuture.allOf(checks.toArray(CompletableFuture<?>[]::new)).join();
        } catch (CompletionException e) {
            throw Failure.of(e);
        }
    }

    private void verifyUnchecked(int osd) {
        try {
            verify(osd);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The resident memory of the largest running OSD, or 0 on a system that does not tell. */
    public long residentBytes() {
        return IntStream.range(0, OSDS)
                .mapToObj(id -> cluster.process(osd(id)).map(process -> ResourceUsage.residentBytes(process.pid())))
                .mapToLong(bytes -> bytes.orElse(0L))
                .max()
                .orElseThrow();
    }

    /**
     * Drops the OSDs' stores from the page cache. Their transport buffers are mapped, and stay. It also stops the piece
     * index until {@link #resumeIndexing}, since a sweep reads the metadata back in, too slowly to count as busy.
     */
    public void evict() throws IOException, InterruptedException {
        setIndexSize(0);
        PageCache.evict(
                IntStream.range(0, OSDS)
                        .mapToObj(id -> cluster.dataDir(osd(id)).resolve("db"))
                        .toList(),
                this::awaitQuiet);
    }

    public void resumeIndexing() {
        setIndexSize(Setting.PIECE_INDEX_SIZE.defaultValue());
    }

    private void setIndexSize(long bytes) {
        cluster.admin().command(new Command.SetConfig(Setting.PIECE_INDEX_SIZE.key(), Long.toString(bytes)));
    }

    public static Failure unverified(String fault) {
        return Failure.failed("verification failed: " + fault + "; report it with this command line");
    }

    @Override
    public void close() {
        cluster.close();
    }
}

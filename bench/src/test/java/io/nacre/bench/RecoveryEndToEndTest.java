package io.nacre.bench;

import static io.nacre.bench.testbed.Testbed.POOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.bench.testbed.Dataset;
import io.nacre.bench.testbed.InFlightWindow;
import io.nacre.bench.testbed.ReplicaCheck;
import io.nacre.bench.testbed.TargetOsd;
import io.nacre.bench.testbed.Testbed;
import io.nacre.bench.testbed.TestbedSetup;
import io.nacre.osd.store.Layout;
import io.nacre.osd.store.OfflineStore;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.storage.RocksStore;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.store.StoppedOsd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Outages on real processes. The tests share a cluster, and each leaves it clean with every object present. */
class RecoveryEndToEndTest {
    private static final int OBJECTS = 2000;
    private static final long SEED = 7;

    private static Testbed testbed;
    private static Dataset data;
    private static LocalCluster cluster;
    private static TargetOsd targetOsd;

    @BeforeAll
    static void load(@TempDir Path dir) throws IOException {
        PoolSettings settings = PoolSettings.DEFAULTS.with(Map.of("pgs", "1", "tree-height", "10", "log-entries", "0"));
        testbed =
                Testbed.start(new TestbedSetup(dir, SEED, OBJECTS, 1024, settings, List.of()), Duration.ofSeconds(60));
        data = testbed.data();
        cluster = testbed.cluster();
        targetOsd = new TargetOsd(testbed);
        write(0, OBJECTS);
    }

    @AfterAll
    static void allReplicasHoldTheExpectedBytes() throws IOException {
        try {
            testbed.verifyAll();
        } finally {
            testbed.close();
        }
    }

    @AfterEach
    void settle() throws IOException {
        throttle("0");
        cluster.up();
        testbed.awaitSettled();
    }

    @Test
    void withNothingStaleOneRoundTripEndsTheSearch() throws IOException {
        targetOsd.stop(false);

        RecoveryRecord record = heal();

        assertThat(record.searchRounds()).isEqualTo(1);
        assertThat(record.examined()).isZero();
        assertThat(record.pushed()).isZero();
    }

    @Test
    void anObjectCreatedAndDeletedMeanwhileIsNeitherListedNorPushed() throws IOException {
        targetOsd.stop(true);
        testbed.createAndDelete(200);

        RecoveryRecord record = heal();

        assertThat(List.of(record.examined(), record.pushed(), record.deleted()))
                .containsOnly(0L);
    }

    @Test
    void changesDuringABackfillConvergeAndDeletedObjectsStayDeleted() throws IOException {
        targetOsd.stop(true);
        write(0, 1500);
        testbed.remove(IntStream.range(1500, 1700));
        beginSlowBackfill();

        // Names are spread by their hash, so each range has objects that were pushed and objects that were not.
        write(0, 200);
        testbed.remove(IntStream.range(200, 600));
        write(400, 600);
        write(1500, 1600);
        testbed.remove(IntStream.range(1900, 2000));
        assertThat(cluster.admin().status().clean())
                .as("the backfill has ended")
                .isFalse();
        throttle("0");
        testbed.awaitSettled();

        assertThat(cluster.client().list(POOL, ""))
                .containsExactlyInAnyOrderElementsOf(
                        data.present().stream().mapToObj(Dataset::name).toList());
        assertThat(differences()).isZero();
        write(0, OBJECTS);
    }

    @Test
    void aBackfillWhoseTargetIsKilledResendsNothingThatArrived() throws IOException {
        targetOsd.stop(false);
        write(0, 1500);
        beginSlowBackfill();

        targetOsd.stop(true);
        int lacking = differences();
        assertThatThrownBy(() -> testbed.verify(targetOsd.id())).hasMessageContaining("has other bytes");
        throttle("0");

        assertThat(heal().pushed()).isEqualTo(lacking);
        assertThat(differences()).isZero();
    }

    @Test
    void aBackfillWhosePrimaryIsKilledResendsNothingThatArrived() throws IOException {
        String primary = Testbed.osd(cluster.admin().pool(POOL).pgs().get(0).primary());
        targetOsd.stop(false);
        write(0, 1500);
        beginSlowBackfill();

        int lacking = differences();
        cluster.crash(primary);
        cluster.start(primary);
        throttle("0");
        testbed.awaitSettled();

        RecoveryRecord record = cluster.admin().history().stream()
                .filter(each -> each.target() == targetOsd.id())
                .reduce((earlier, later) -> later)
                .orElseThrow();
        assertThat(record.pushed()).isBetween(1L, (long) lacking);
        assertThat(differences()).isZero();
    }

    @Test
    void aKilledOsdKeepsAnExactTreeAndEveryAcknowledgedWrite() throws IOException {
        Random random = new Random(SEED);
        for (int osd = 0; osd < Testbed.OSDS; osd++) {
            int[] acknowledged = killUnderLoad(Testbed.osd(osd), 100 + random.nextInt(1500));

            try (StoppedOsd stopped = StoppedOsd.open(cluster.dataDir(Testbed.osd(osd)))) {
                OfflineStore.Verification verification = stopped.contents().verify();
                assertThat(verification.faults()).isEmpty();
                assertThat(verification.objects()).isEqualTo(OBJECTS);
                stopped.contents().forEach(POOL, (name, version, size, content) -> {
                    int index = data.find(name);
                    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                    content.writeTo(bytes);
                    assertThat(IntStream.rangeClosed(acknowledged[index], data.generation(index)))
                            .as("%s holds its acknowledged write, or a later one", name)
                            .anyMatch(generation -> Arrays.equals(data.bytes(index, generation), bytes.toByteArray()));
                });
            }
            cluster.start(Testbed.osd(osd));
            testbed.awaitSettled();
        }
    }

    /** Overwrites objects until the OSD is dead. Returns the generations that were acknowledged before the kill. */
    private static int[] killUnderLoad(String osd, int afterWrites) {
        AtomicIntegerArray acknowledged = new AtomicIntegerArray(
                IntStream.range(0, OBJECTS).map(data::generation).toArray());
        CompletableFuture<Void> moment = new CompletableFuture<>();
        CompletableFuture<int[]> killed = moment.thenApplyAsync(now -> {
            int[] before = IntStream.range(0, OBJECTS).map(acknowledged::get).toArray();
            cluster.crash(osd);
            return before;
        });
        InFlightWindow window = new InFlightWindow(32);
        for (int writes = 0; !killed.isDone(); writes++) {
            int index = writes % OBJECTS;
            byte[] bytes = data.advance(index);
            int generation = data.generation(index);
            window.submit(
                    () -> cluster.client().async().put(POOL, Dataset.name(index), bytes),
                    nanos -> acknowledged.accumulateAndGet(index, generation, Math::max));
            if (writes == afterWrites) {
                moment.complete(null);
            }
        }
        window.drain();
        return killed.join();
    }

    /** Restarts the target, and returns once some of what it lacks has arrived and the rest only trickles. */
    private static void beginSlowBackfill() throws IOException {
        int lacking = differences();
        throttle("200k");
        cluster.start(targetOsd.name());
        assertThat(testbed.deadline().await(() -> differences() <= lacking - 250))
                .isTrue();
        throttle("4k");
    }

    /** Reads the target's store without its lock, so it may be running: these few objects cause no compaction. */
    private static int differences() {
        RocksStore.Settings settings = RocksStore.Settings.OSD.asReadOnly();
        try (RocksStore store = RocksStore.open(targetOsd.dir().resolve("db"), Layout.COLUMNS, settings, () -> {})) {
            return ReplicaCheck.compare(new OfflineStore(store), POOL, data).count();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static RecoveryRecord heal() throws IOException {
        List<RecoveryRecord> records = targetOsd.heal().records();
        assertThat(records).extracting(RecoveryRecord::method).containsExactly(RecoveryRecord.Method.MERKLE);
        return records.get(0);
    }

    private static void throttle(String rate) {
        cluster.admin().command(new Command.SetConfig("recovery-rate", rate));
    }

    private static void write(int from, int to) {
        testbed.write(IntStream.range(from, to), Progress.none());
    }
}

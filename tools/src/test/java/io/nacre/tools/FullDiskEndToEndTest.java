package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import io.nacre.client.Receipt;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One OSD that runs out of space, as a real process. */
class FullDiskEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final int OBJECT_BYTES = 256 << 10;

    @TempDir
    Path dir;

    private Run osdctl(Object... args) {
        return Run.osdctl(Stream.concat(Stream.of(args), Stream.of("--cluster", dir, "--timeout", PATIENCE.toSeconds()))
                .toArray());
    }

    private static byte[] bytes(int index) {
        byte[] bytes = new byte[OBJECT_BYTES];
        new SplittableRandom(index).nextBytes(bytes);
        return bytes;
    }

    @Test
    void aConfiguredCapacityFillsAndEmpties() throws IOException {
        osdctl("cluster", "up", "--capacity", "12").fails(2, "--capacity", "1 MiB");
        LocalCluster cluster = LocalCluster.create(dir, 1, 1, PATIENCE);
        try {
            osdctl("cluster", "up", "--capacity", "16MiB").ok();
            List<Integer> stored = fill(cluster, 100);
            assertThat(stored).hasSizeBetween(48, 64);
            // At the threshold itself, a flush can free enough for one more write.
            osdctl("config", "set", "full-at", "70%").ok();
            assertThat(new Deadline(PATIENCE).await(() -> osdctl("status").out().contains("osd.0 is full")))
                    .isTrue();
            Run.of(bytes(0), "put", "p", "more", "-", "--cluster", dir).fails(1, "is full", "nothing was written");
            removeMostAndWriteAgain(cluster, stored);
        } finally {
            cluster.destroy();
        }
    }

    @Test
    void anOsdOnAReallyFullFileSystemStartsReadsAndDeletes() throws Exception {
        LocalCluster cluster = LocalCluster.create(dir, 1, 1, PATIENCE);
        Path disk = Files.createDirectories(cluster.dataDir("osd.0"));
        assumeTrue(
                succeeds("mount", "-t", "tmpfs", "-o", "size=192m", "tmpfs", disk.toString()),
                "this user cannot mount a tmpfs");
        try {
            // Hundreds of megabytes need the cipher's intrinsics, which only the optimising compiler has.
            cluster.jvmOptions(List.of("-XX:TieredStopAtLevel=4"));
            cluster.up();
            List<Integer> stored = fill(cluster, 1000);
            assertThat(stored).hasSizeBetween(300, 700);
            assertThat(new Deadline(PATIENCE)
                            .await(() -> disk.resolve("db/BALLAST").toFile().length() > 24 << 20))
                    .isTrue();
            cluster.kill("osd.0");
            assertThatThrownBy(() -> {
                        try (OutputStream out = Files.newOutputStream(disk.resolve("squatter"))) {
                            while (true) {
                                out.write(new byte[4096]);
                            }
                        }
                    })
                    .isInstanceOf(IOException.class);
            assertThat(Files.getFileStore(disk).getUsableSpace()).isZero();
            cluster.start("osd.0");
            assertThatThrownBy(() -> cluster.client().put("p", "more", bytes(0)))
                    .isInstanceOf(NacreException.Full.class);
            removeMostAndWriteAgain(cluster, stored);
        } finally {
            cluster.down();
            assertThat(succeeds("umount", disk.toString())).isTrue();
            cluster.destroy();
        }
    }

    /** Sends more than fits, many at a time, and returns the objects that were taken. */
    private static List<Integer> fill(LocalCluster cluster, int count) {
        cluster.createPool("p", PoolSettings.DEFAULTS.with(Map.of("pgs", "4", "size", "1", "min-size", "1")));
        List<Integer> stored = new ArrayList<>();
        for (int first = 0; first < count; first += 100) {
            Map<Integer, CompletableFuture<Receipt>> puts = new TreeMap<>();
            IntStream.range(first, first + 100)
                    .forEach(i -> puts.put(i, cluster.client().async().put("p", "o" + i, bytes(i))));
            puts.forEach((index, put) -> {
                try {
                    put.join();
                    stored.add(index);
                } catch (CompletionException e) {
                    assertThat(e).hasCauseInstanceOf(NacreException.Full.class);
                }
            });
        }
        return stored;
    }

    private static void removeMostAndWriteAgain(LocalCluster cluster, List<Integer> stored) {
        NacreClient client = cluster.client();
        assertThat(client.list("p", "")).hasSameSizeAs(stored);
        stored.stream().filter(i -> i % 4 != 0).forEach(i -> client.remove("p", "o" + i));
        ClusterWaits.until(
                cluster.admin(),
                new Deadline(PATIENCE),
                "the space did not come back",
                status -> status.health() == ClusterStatus.Health.OK);
        client.put("p", "more", bytes(0));
        stored.stream()
                .filter(i -> i % 4 == 0)
                .forEach(i -> assertThat(client.get("p", "o" + i)).isEqualTo(bytes(i)));
    }

    private static boolean succeeds(String... command) throws InterruptedException {
        try {
            return new ProcessBuilder(command)
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }
}

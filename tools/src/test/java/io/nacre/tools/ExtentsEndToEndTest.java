package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.nacre.client.Content;
import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import io.nacre.client.WriteOptions;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real OSDs that die while they write extents and free them. */
class ExtentsEndToEndTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    @TempDir
    Path dir;

    private final List<Editor> editors = new ArrayList<>();
    private final AtomicInteger acknowledged = new AtomicInteger();
    private volatile boolean stopping;

    @Test
    void killsLoseNothingAndLeakNothing() throws IOException {
        List<String> osds = List.of("osd.0", "osd.1");
        LocalCluster cluster = LocalCluster.create(dir, osds.size(), 1, PATIENCE);
        try {
            Run.osdctl("cluster", "up", "--capacity", "256MiB", "--cluster", dir, "--timeout", PATIENCE.toSeconds())
                    .ok();
            // An OSD that is short of space frees it at once, and does not rest after its start.
            Run.osdctl("config", "set", "near-full-at", "1%", "--cluster", dir).ok();
            startEditing(cluster, osds.size());
            awaitEdits();
            await(
                    "a shortage",
                    () -> Run.osdctl("status", "--cluster", dir).out().contains("is nearly full"));
            // Both die, so that no survivor can make up for a loss.
            osds.forEach(cluster::crash);
            cluster.up();
            awaitEdits();
            crashCheckAndEmpty(cluster, osds);
        } finally {
            stopping = true;
            cluster.destroy();
        }
    }

    @Test
    void aDiskThatRunsFullUnderWritesLosesNothingAndCanBeEmptied() throws IOException {
        LocalCluster cluster = LocalCluster.create(dir, 1, 1, PATIENCE);
        try (LoopDisk disk = LoopDisk.mount(cluster.dataDir("osd.0"))) {
            assumeTrue(disk.isMounted(), "this needs mkfs.ext4 and the right to mount a loop device");
            try {
                Files.delete(disk.path().resolve("lost+found"));
                cluster.up();
                startEditing(cluster, 1);
                awaitEdits();
                await(
                        "the ballast",
                        () -> disk.path().resolve("db/BALLAST").toFile().length() > 24 << 20);
                // It asks for no more than is free now, so it does not take the ballast's room too. It may get less.
                long free = Files.getFileStore(disk.path()).getUsableSpace();
                LoopDisk.succeeds("fallocate", "-l", free, disk.path().resolve("squatter"));
                // Either a write meets ENOSPC, or the OSD measures its disk first.
                await("the end of the writes", () -> !cluster.isRunning("osd.0") || anyEditorEnded());
                crashCheckAndEmpty(cluster, List.of("osd.0"));
                assertThat(Files.getFileStore(disk.path()).getUsableSpace()).isLessThan(free / 4);
            } finally {
                stopping = true;
                cluster.down();
            }
        } finally {
            cluster.destroy();
        }
    }

    private void startEditing(LocalCluster cluster, int size) {
        cluster.createPool(
                "p", PoolSettings.DEFAULTS.with(Map.of("pgs", "2", "size", "" + size, "min-size", "" + size)));
        for (int seed = 0; seed < 3; seed++) {
            editors.add(new Editor(cluster.client(), seed));
        }
        editors.forEach(editor -> new Thread(editor::run, "editor").start());
    }

    private void awaitEdits() {
        int enough = acknowledged.get() + 30;
        await("more writes", () -> acknowledged.get() >= enough || anyEditorEnded());
        editors.forEach(editor -> assertThat(editor.ended).isNotDone());
    }

    private boolean anyEditorEnded() {
        return editors.stream().anyMatch(editor -> editor.ended.isDone());
    }

    private void crashCheckAndEmpty(LocalCluster cluster, List<String> osds) throws IOException {
        osds.forEach(cluster::crash);
        stopping = true;
        for (String osd : osds) {
            assertThat(extentFiles(cluster, osd)).isNotEmpty();
            Run.osdctl("store", "verify", cluster.dataDir(osd)).ok();
        }
        cluster.up();
        for (Editor editor : editors) {
            List<byte[]> allowed = editor.ended.join();
            byte[] stored = cluster.client().get("p", editor.name);
            assertThat(allowed.stream().map(content -> Arrays.mismatch(stored, content)))
                    .as("the first wrong byte of %s", editor.name)
                    .contains(-1);
            cluster.client().remove("p", editor.name);
        }
        for (String osd : osds) {
            await(
                    "the last extent file of " + osd + " to go",
                    () -> extentFiles(cluster, osd).isEmpty());
        }
    }

    private static List<String> extentFiles(LocalCluster cluster, String osd) {
        return Stream.of(cluster.dataDir(osd).resolve("db").toFile().list())
                .filter(name -> name.endsWith(".extent"))
                .toList();
    }

    private static void await(String what, BooleanSupplier condition) {
        assertThat(new Deadline(PATIENCE).await(condition)).as(what).isTrue();
    }

    /** Replaces, overwrites and appends to one object, until it is stopped or the disk is full. */
    private final class Editor {
        final String name;

        /** Ends with the bytes that were acknowledged, and with those of a write that is in doubt. */
        final CompletableFuture<List<byte[]>> ended = new CompletableFuture<>();

        private final NacreClient client;
        private final SplittableRandom random;
        private byte[] content = new byte[0];
        private byte[] attempted = content;

        Editor(NacreClient client, int seed) {
            this.name = "o" + seed;
            this.client = client;
            this.random = new SplittableRandom(seed);
        }

        void run() {
            try {
                while (!stopping) {
                    edit();
                    content = attempted;
                    acknowledged.incrementAndGet();
                }
                ended.complete(List.of(content));
            } catch (NacreException.Full e) {
                ended.complete(List.of(content));
            } catch (NacreException.OutcomeUnknown e) {
                // A full OSD refuses the retry of a write that was under way when it died.
                ended.complete(List.of(content, attempted));
            } catch (RuntimeException e) {
                ended.completeExceptionally(e);
            }
        }

        private void edit() {
            boolean replaces = content.length == 0 || content.length > 4 << 20;
            byte[] bytes = new byte[replaces ? 2_500_000 : random.nextInt(1, 400_000)];
            random.nextBytes(bytes);
            if (replaces) {
                attempted = bytes;
                client.put("p", name, bytes);
                return;
            }
            int offset = random.nextBoolean() ? content.length : random.nextInt(content.length);
            attempted = Arrays.copyOf(content, Math.max(content.length, offset + bytes.length));
            System.arraycopy(bytes, 0, attempted, offset, bytes.length);
            if (offset == content.length) {
                client.append("p", name, bytes);
            } else {
                client.write("p", name, offset, Content.of(bytes), WriteOptions.NONE);
            }
        }
    }
}

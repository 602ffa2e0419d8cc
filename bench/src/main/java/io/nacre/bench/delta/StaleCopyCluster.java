package io.nacre.bench.delta;

import io.nacre.bench.chaos.SlowLinks;
import io.nacre.bench.testbed.Testbed;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.DirectoryTrees;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.store.StoppedOsd;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A throwaway cluster in which one OSD has missed an update. Each trial heals a fresh copy of that OSD's directory. */
final class StaleCopyCluster implements AutoCloseable {
    private static final long SLOWEST_BYTES_PER_SECOND = 2 << 20;

    private final LocalCluster cluster;
    private final PoolUpdate update;
    private final long rate;
    private final Duration patience;
    private @Nullable SlowLinks links;
    private int targetOsd;

    /** A rate of 0 is full speed, with no relay between the daemons. */
    StaleCopyCluster(PoolUpdate update, long rate, Path dir, Duration timeout) throws IOException {
        this.update = update;
        this.rate = rate;
        long bytes = Stream.concat(update.oldSizes().stream(), update.changedSizes().stream())
                .mapToLong(size -> size)
                .sum();
        long slowest = rate == 0 ? SLOWEST_BYTES_PER_SECOND : Math.min(rate / 2, SLOWEST_BYTES_PER_SECOND);
        patience = timeout.plusSeconds(bytes / slowest);
        cluster = LocalCluster.throwaway(dir, update.pool().size(), 1, timeout);
    }

    /** With an {@code indexedPieceSize}, the OSD has built its piece index before it goes down. Otherwise it has none. */
    void stage(OptionalLong indexedPieceSize) throws IOException, InterruptedException {
        boot();
        if (indexedPieceSize.isEmpty()) {
            cluster.admin().command(new Command.SetConfig(Setting.PIECE_INDEX_SIZE.key(), "0"));
        }
        cluster.createPool(PoolUpdate.POOL, update.pool());
        List<Integer> up = awaitSettled().pgs().get(0).up();
        targetOsd = up.get(up.size() - 1);
        update.load(cluster.client());
        if (indexedPieceSize.isPresent()) {
            choose(TransferMethod.ON, indexedPieceSize.getAsLong());
            awaitIndex();
        }
        stopTarget();
        DirectoryTrees.copy(cluster.dataDir(name()), snapshot());
        update.apply(cluster.client());
        // Or the first trial would pay for compiling the primary's code.
        heal(TransferMethod.ON, indexedPieceSize.orElse(update.pool().pieceSize()));
        for (String other : cluster.names()) {
            if (links != null && other.startsWith("osd") && !other.equals(name())) {
                links.limit(other, name(), rate);
            }
        }
    }

    /** Heals the stale copy, and checks every byte of it. */
    DeltaMeasurement heal(TransferMethod method, long pieceSize) throws IOException {
        choose(method, pieceSize);
        DirectoryTrees.delete(cluster.dataDir(name()));
        DirectoryTrees.copy(snapshot(), cluster.dataDir(name()));
        List<RecoveryRecord> before = cluster.admin().history();
        prepare(name());
        cluster.start(name());
        awaitSettled();
        List<RecoveryRecord> after = cluster.admin().history();
        int from = before.isEmpty() ? 0 : after.lastIndexOf(before.get(before.size() - 1)) + 1;
        stopTarget();
        verify();
        return DeltaMeasurement.of(rate, method, pieceSize, after.subList(from, after.size()));
    }

    @Override
    public void close() {
        cluster.close();
        if (links != null) {
            links.close();
        }
    }

    private void boot() throws IOException {
        if (rate > 0) {
            try {
                links = new SlowLinks(cluster);
            } catch (SocketException e) {
                throw new Failure(
                        ExitCode.FAILED,
                        "the relay cannot listen on 127.0.1.x and 127.0.2.x; add loopback aliases, or use --rates 0",
                        e);
            }
            for (String daemon : cluster.names()) {
                prepare(daemon);
                cluster.spawn(daemon);
            }
            // A daemon without its pid file yet would be started a second time.
            if (!new Deadline(patience).await(() -> cluster.names().stream().allMatch(cluster::isRunning))) {
                throw Failure.failed("the cluster did not start; raise --timeout");
            }
        }
        cluster.up();
    }

    private void prepare(String daemon) {
        if (links != null) {
            cluster.jvmOptions(links.jvmOptions(daemon));
        }
    }

    private void choose(TransferMethod method, long pieceSize) {
        if (method.cutsPieces()) {
            cluster.admin().command(new Command.SetPool(PoolUpdate.POOL, "piece-size", Long.toString(pieceSize)));
        }
        cluster.admin().command(new Command.SetPool(PoolUpdate.POOL, "delta", Text.word(method)));
    }

    private void awaitIndex() throws IOException, InterruptedException {
        long large = update.oldSizes().stream()
                .filter(size -> size > update.pool().chunkSize())
                .count();
        Path log = cluster.dir().resolve("logs").resolve(name() + ".0.log");
        if (large == 0) {
            return;
        }
        for (long left = 10 * patience.toSeconds(); ; left--) {
            List<String> news = Files.readAllLines(log).stream()
                    .filter(line -> line.contains("the piece index"))
                    .toList();
            if (news.stream().anyMatch(line -> line.contains("covers " + large + " ") || line.contains("recovery "))) {
                return; // Built, or full or unusable, which the result will show.
            }
            if (left == 0) {
                throw Failure.failed("the piece index was not built in time; raise --timeout");
            }
            Thread.sleep(100);
        }
    }

    private ClusterStatus awaitSettled() {
        return ClusterWaits.until(
                cluster.admin(),
                new Deadline(patience),
                "the cluster did not settle",
                status -> status.clean()
                        && status.pgs().stream()
                                .allMatch(pg -> pg.acting().size()
                                                == update.pool().size()
                                        && pg.acting().get(0).equals(pg.up().get(0))));
    }

    private void stopTarget() {
        cluster.stop(name());
        ClusterWaits.until(
                cluster.admin(),
                new Deadline(patience),
                "the pool did not serve without " + name(),
                status -> status.pgs().stream()
                        .allMatch(pg -> pg.active() && !pg.acting().contains(targetOsd)));
    }

    private void verify() throws IOException {
        Set<String> missing = new TreeSet<>(update.names());
        try (StoppedOsd stopped = StoppedOsd.open(cluster.dataDir(name()))) {
            stopped.contents().forEach(PoolUpdate.POOL, (object, version, size, content) -> {
                if (!missing.remove(object)) {
                    throw Testbed.unverified("'" + object + "' should not exist");
                }
                var held = new DigestOutputStream(OutputStream.nullOutputStream(), sha256());
                var expected = new DigestOutputStream(OutputStream.nullOutputStream(), sha256());
                content.writeTo(held);
                try (InputStream in = update.expected(object)) {
                    in.transferTo(expected);
                }
                if (!Arrays.equals(
                        held.getMessageDigest().digest(),
                        expected.getMessageDigest().digest())) {
                    throw Testbed.unverified("'" + object + "' has other bytes");
                }
            });
        }
        if (!missing.isEmpty()) {
            throw Testbed.unverified("'" + missing.iterator().next() + "' is missing");
        }
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }

    private String name() {
        return "osd." + targetOsd;
    }

    private Path snapshot() {
        return cluster.dir().resolve("stale");
    }
}

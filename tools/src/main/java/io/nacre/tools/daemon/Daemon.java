package io.nacre.tools.daemon;

import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.config.DaemonConfig;
import io.nacre.storage.ClaimedDirectory;
import io.nacre.storage.RocksStore;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Logging;
import io.nacre.tools.cli.Text;
import io.nacre.tools.http.HttpService;
import io.nacre.wire.Role;
import io.nacre.wire.auth.Key;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.HostConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One daemon's life in this process: directory, store, network and node. */
public final class Daemon {
    private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
    private static final int STOP_SECONDS = 8;
    private static final int FAREWELL_SECONDS = 3;

    private final Path cluster;
    private final CompletableFuture<Boolean> stopAsked = new CompletableFuture<>();
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile boolean clean;

    private Daemon(Path cluster) {
        this.cluster = cluster;
    }

    /** Runs until SIGTERM, and throws if the daemon cannot start or has to stop. */
    public static void run(Path cluster, String name) throws IOException {
        Daemon daemon = new Daemon(cluster);
        Runtime.getRuntime().addShutdownHook(new Thread(daemon::stopAndExit, "nacre-stop"));
        try {
            daemon.live(name);
            daemon.clean = true;
        } finally {
            daemon.ended.countDown();
        }
    }

    private void live(String name) throws IOException {
        // RocksDB, the cipher and Aeron each take a while to load, so they overlap.
        CompletableFuture<Void> loaded = CompletableFuture.runAsync(RocksStore::preload, Daemon::inBackground);
        Host.warmUp();
        ClusterConfig config = ConfigFile.read(cluster);
        List<String> names = config.daemons().stream().map(DaemonConfig::name).toList();
        DaemonConfig self = config.daemon(name)
                .orElseThrow(() -> Failure.usage(
                        ConfigFile.NAME + " lists no daemon " + name + "; add it, or " + Text.suggest(name, names)));
        Key key = Key.read(cluster.resolve(config.keyFile()));
        if (key.role() != Role.DAEMON) {
            throw new Failure(
                    ExitCode.UNAUTHORISED,
                    "a daemon cannot run with the " + Text.word(key.role()) + " key; give it the daemon key");
        }
        DaemonKind kind = DaemonKind.of(self);
        try (PidFile pidFile = PidFile.claim(cluster, name);
                ClaimedDirectory directory = kind.format().claim(cluster, config.clusterId(), self)) {
            AtomicReference<Runnable> wake = new AtomicReference<>(() -> {});
            Runnable waker = () -> Objects.requireNonNull(wake.get()).run();
            CompletableFuture<DaemonStore> store = loaded.thenApplyAsync(
                    none -> DaemonStore.open(directory, kind.format().kind(), waker), Daemon::inBackground);
            Path logs = cluster.resolve("logs");
            Logging.toFile(logs, name);
            Path buffers = WireDirectory.choose(cluster, self, directory);
            try (HttpService http = HttpService.start(self.http());
                    Host host = Host.open(
                            HostConfig.daemon(self.address(), key, buffers, config.transport()), kind.schema())) {
                wake.set(host::wake);
                Watchdog watchdog = new Watchdog(
                        host, store.join().records(), new Watchdog.Places(directory.root(), buffers, logs));
                watchdog.addListener(trouble -> http.suspend(host.isShortOfDescriptors()));
                DaemonKind.Started node = kind.start(host, store.join(), directory.root(), config, self, watchdog);
                watchdog.start();
                http.serve(node.routes());
                pidFile.markRunning(node.nonce());
                LOG.info("{} listens on {}, with its data in {}", name, self.address(), directory.root());
                serve(name, host, node, http);
            } catch (RuntimeException e) {
                Failure failure = Failure.of(e);
                LOG.error("{} stops: {}", name, failure.reason(), failure.isBug() ? e : null);
                throw e;
            } finally {
                store.handle((opened, failure) -> Optional.ofNullable(opened))
                        .join()
                        .ifPresent(DaemonStore::close);
            }
            LOG.info("{} has stopped", name);
        }
    }

    private void serve(String name, Host host, DaemonKind.Started node, HttpService http) {
        CompletableFuture.anyOf(stopAsked, host.termination().toCompletableFuture())
                .join();
        http.stopping();
        CompletableFuture<Boolean> left =
                new CompletableFuture<Boolean>().completeOnTimeout(false, FAREWELL_SECONDS, TimeUnit.SECONDS);
        host.execute(() -> node.farewell().accept(() -> left.complete(true)));
        CompletableFuture.anyOf(left, host.termination().toCompletableFuture()).join();
        host.close();
        Optional<Throwable> fatal = host.awaitTermination();
        if (fatal.isPresent()) {
            throw Failure.of(fatal.get()).at(name + " cannot go on");
        }
    }

    private void stopAndExit() {
        boolean failedFirst = ended.getCount() == 0 && !clean;
        stopAsked.complete(true);
        try {
            if (ended.await(STOP_SECONDS, TimeUnit.SECONDS) && !failedFirst) {
                // Otherwise SIGTERM gives 143, which a service manager reads as a failure.
                Runtime.getRuntime().halt(clean ? ExitCode.DONE.code() : ExitCode.FAILED.code());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static void inBackground(Runnable task) {
        Thread thread = new Thread(task, "nacre-daemon-helper");
        thread.setDaemon(true);
        thread.start();
    }
}

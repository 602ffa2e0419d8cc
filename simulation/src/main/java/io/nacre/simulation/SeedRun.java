package io.nacre.simulation;

import io.nacre.fakes.SimFault;
import io.nacre.monitor.MonitorNode;
import io.nacre.protocol.monitor.ClusterStatus;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All that one seed stands for: a cluster's shape, a workload, faults, and the checks at the end. */
final class SeedRun {
    /** A run takes a few thousand. Without a bound, a livelock would spin through ten simulated minutes. */
    private static final int MAX_MESSAGES = 200_000;

    private SeedRun() {}

    /** Throws if an invariant breaks or a node dies. */
    static void play(long seed, Coverage coverage, @Nullable Consumer<String> trace) {
        var random = new SplittableRandom(~seed);
        ClusterSpec spec = spec(seed, random);
        if (trace != null) {
            trace.accept("seed " + seed + ": " + spec);
            spec.trace(trace);
        }
        var cluster = new SimCluster(spec, coverage);
        int[] messages = {0};
        cluster.beforeNext(delivery -> ++messages[0] > MAX_MESSAGES, delivery -> {
            throw new Violation("the cluster comes to rest", "it has sent " + MAX_MESSAGES + " messages");
        });
        cluster.boot();
        var workload = new Workload(cluster);
        var operator = new RandomOperator(cluster);
        var disks = new DiskFaults(cluster);
        var injector = new FaultInjector(cluster, workload, operator, disks);
        Duration span = Duration.ofSeconds(random.nextInt(6, 20));
        var bitRot = new BitRotFaults(cluster, workload.names);
        bitRot.start(span);
        new DeltaFaults(cluster).start(span);
        workload.start();
        injector.start(span);
        cluster.runFor(span);

        injector.stop();
        bitRot.stop();
        cluster.world().note("nemesis", "ends all faults");
        // A failed sync or a stop that is under way still takes its daemon down.
        cluster.heal();
        cluster.runFor(Duration.ofMillis(500));
        cluster.heal();
        cluster.runUntil(
                "the monitors have a quorum",
                () -> cluster.monitors().stream()
                        .anyMatch(monitor -> monitor.process().node() instanceof MonitorNode node
                                && node.ballot() != 0
                                && node.map().position().equals(cluster.map().position())));
        operator.finish();
        disks.putRight();
        cluster.runUntilClean();
        awaitFullQuorum(cluster);
        workload.stop();
        cluster.runUntil("every operation ends", workload::isIdle);
        bitRot.finish();
        cluster.healAndVerify();
        LeakCheck.check(cluster);
        String name = workload.names.get(0);
        switch (random.nextInt(24)) {
            case 0, 1, 2 -> PgLoss.play(cluster, name);
            case 3 -> DisasterFaults.hangDisk(cluster, name);
            case 4 -> DisasterFaults.restoreSnapshot(cluster, name);
            case 5 -> DisasterFaults.restoreUnnoticedBesideMembers(cluster, name);
            case 6, 7 -> DisasterFaults.restoreUnnoticedAlone(cluster, name, random.nextBoolean());
            case 8, 9 -> DisasterFaults.restoreMonitors(cluster, name, random.nextBoolean(), random.nextBoolean());
            case 10 -> DisasterFaults.interruptRecovery(cluster, name);
            case 11, 12 -> DisasterFaults.restoreTornCopy(cluster, name, random.nextBoolean());
            default -> {}
        }
        cluster.observer.flush();
        for (SimFault fault : SimFault.values()) {
            coverage.add("world: " + Coverage.words(fault), cluster.world().hits(fault));
        }
    }

    private static ClusterSpec spec(long seed, RandomGenerator random) {
        int size = random.nextInt(6) == 0 ? 2 : 3;
        return SimCluster.withSeed(seed)
                .monitors(random.nextBoolean() ? 1 : 3)
                .osds(random.nextInt(3, 6))
                .pool("size", size)
                .pool("min-size", random.nextInt(5) == 0 ? 1 : 2)
                .pool("pgs", 1 << random.nextInt(3))
                .pool("log-entries", List.of(0, 0, 4, 16, 1000).get(random.nextInt(5)))
                .pool("tree-height", random.nextInt(4) == 0 ? "auto" : String.valueOf(random.nextInt(9)))
                .pool("backfill", random.nextInt(5) == 0 ? "full" : "merkle")
                .pool(
                        "delta",
                        List.of("on", "on", "on", "auto", "hashes", "off").get(random.nextInt(6)))
                .pool("extent-threshold", random.nextInt(6) == 0 ? "off" : "4096")
                .pool("piece-size", List.of(128, 128, 200, 1024, 4096).get(random.nextInt(5)));
    }

    private static void awaitFullQuorum(SimCluster cluster) {
        Predicate<ClusterStatus.Monitor> votes = monitor -> monitor.state() == ClusterStatus.MonitorState.LEADER
                || monitor.state() == ClusterStatus.MonitorState.VOTING;
        for (int waited = 0; !cluster.status().monitors().stream().allMatch(votes); waited++) {
            if (waited == 60) {
                throw new Violation(
                        "every monitor gets its vote back",
                        cluster.status().monitors().toString());
            }
            cluster.runFor(Duration.ofSeconds(1));
        }
    }
}

package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.Trace;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.OfflineStore;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.MapSurvey;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Mistakes and sick disks whose outcome is known only on a cluster that is otherwise clean and calm. Each ends a run. */
public final class DisasterFaults {
    /** The times that docs/guarantees.md promises. */
    private static final Duration NAMED_WITHIN = Duration.ofSeconds(10);

    private static final Duration RECORDED_WITHIN = Duration.ofSeconds(3);
    private static final Duration REMEMBERED_WITHIN = Duration.ofMillis(1500);

    private DisasterFaults() {}

    /** A member's disk finishes no sync. Status names it, and writes go on if min-size allows. */
    public static void hangDisk(SimCluster cluster, String name) {
        cluster.coverage.count("disaster: hung disk");
        SimDaemon osd = anyMember(cluster, name);
        osd.holdSyncs();
        cluster.runFor(NAMED_WITHIN);
        requireProblem(cluster, "a hung disk is named", osd.name(), "its disk has finished no sync");
        if (cluster.pool().settings().size() > cluster.pool().settings().minSize()) {
            cluster.put(name, "without it");
        }
        cluster.healAndVerify();
    }

    /** A member starts on a snapshot of its running store. The map notices, and it is healed. */
    public static void restoreSnapshot(SimCluster cluster, String name) {
        cluster.coverage.count("disaster: snapshot restored");
        SimDaemon osd = anyMember(cluster, name);
        MemoryDisk snapshot = osd.snapshot();
        cluster.put(name, "after the snapshot");
        cluster.runFor(RECORDED_WITHIN);
        cluster.daemons().forEach(SimDaemon::kill);
        osd.mount(snapshot);
        cluster.healAndVerify();
    }

    /** A member starts on a copy whose records and extents are of different instants. No damage stays on it. */
    public static void restoreTornCopy(SimCluster cluster, String name, boolean recordsAreOlder) {
        cluster.coverage.count("disaster: torn copy restored");
        SimDaemon osd = anyMember(cluster, name);
        cluster.put(name, "before".repeat(2000));
        MemoryDisk earlier = osd.snapshot();
        cluster.put(name, "after".repeat(2000));
        cluster.runFor(RECORDED_WITHIN);
        MemoryDisk later = osd.snapshot();
        cluster.observer.maps.expectsUnnoticedRestore = true;
        osd.wentBackUnnoticed = true; // The map may take it for the real store, until a peering drops it.
        osd.mount(recordsAreOlder ? earlier.withExtentsOf(later) : later.withExtentsOf(earlier));
        osd.restart();
        cluster.runUntil("the copy is read", cluster::allBooted);
        cluster.runUntilClean();
        osd.wentBackUnnoticed = false;
        StoreChecks.checkTree(osd);
        cluster.healAndVerify();
    }

    /** A snapshot within the window that the map cannot see. Peering finds it out, since the other members start too. */
    public static void restoreUnnoticedBesideMembers(SimCluster cluster, String name) {
        cluster.coverage.count("disaster: unnoticed restore");
        SimDaemon osd = restoreUnnoticed(cluster, name);
        cluster.heal();
        cluster.runUntilClean();
        osd.wentBackUnnoticed = false;
        cluster.healAndVerify();
    }

    /** The same, but it serves alone first. The copies that return, also as strays, stop the PG and are left as they are. */
    public static void restoreUnnoticedAlone(SimCluster cluster, String name, boolean asStrays) {
        cluster.coverage.count("disaster: unnoticed restore serves alone");
        cluster.command(new Command.SetPool(SimCluster.POOL, "min-size", "1"));
        cluster.runUntilClean();
        List<SimDaemon> members = cluster.actingOf(name);
        SimDaemon osd = restoreUnnoticed(cluster, name);
        cluster.monitors().forEach(SimDaemon::restart);
        osd.restart();
        cluster.runUntil("it is the only member", () -> cluster.actingOf(name).equals(List.of(osd)));
        if (asStrays) {
            cluster.command(new Command.SetPool(SimCluster.POOL, "size", "1"));
            cluster.command(new Command.SetIn(osd.id(), true));
            cluster.command(new Command.Reweight(osd.id(), 1));
            cluster.osds().stream()
                    .filter(other -> !other.equals(osd))
                    .forEach(other -> cluster.command(new Command.SetIn(other.id(), false)));
        }
        cluster.runFor(Duration.ofSeconds(2));
        cluster.heal();
        cluster.runFor(NAMED_WITHIN);
        requireProblem(
                cluster, "a PG that lacks acknowledged writes stops", "knows of acknowledged writes", osd.name());
        SimDaemon witness =
                members.stream().filter(other -> !other.equals(osd)).findFirst().orElseThrow();
        int index = cluster.pool().pgOf(ObjectName.of(name).hash()).index();
        cluster.command(new Command.AcceptLoss(SimCluster.POOL, index, witness.id()));
        cluster.healAndVerify();
    }

    /** Every monitor starts on an old copy, perhaps counts on from it, and is then recovered. No OSD obeys meanwhile. */
    public static void restoreMonitors(SimCluster cluster, String name, boolean countOn, boolean osdsKeepRunning) {
        cluster.coverage.count("disaster: monitors restored");
        List<MemoryDisk> copies = cluster.monitors().stream()
                .map(monitor -> monitor.disk().copy())
                .toList();
        PoolSettings settings = cluster.pool().settings().withPgs(1);
        cluster.command(new Command.CreatePool("late", settings));
        cluster.put(name, "after the copy");
        cluster.runUntilClean();
        List<List<String>> pools = poolsOnDisks(cluster);
        int epoch = cluster.map().epoch();

        cluster.observer.maps.expectsFork = true;
        cluster.monitors().forEach(monitor -> monitor.mount(copies.get(monitor.id())));
        for (SimDaemon osd : cluster.osds()) {
            cluster.cutFromMonitors(osd.process());
            if (!osdsKeepRunning) {
                osd.kill();
            }
        }
        cluster.monitors().forEach(SimDaemon::restart);
        if (countOn) {
            for (int rate = 1; cluster.status().epoch() <= epoch; rate++) {
                cluster.command(new Command.SetConfig(Setting.SCRUB_RATE.key(), rate + "M"));
            }
            cluster.command(new Command.CreatePool("other", settings));
            cluster.command(new Command.RemovePool("other"));
        }
        cluster.heal();
        cluster.runFor(NAMED_WITHIN);
        requireProblem(cluster, "restored monitors halt", "gone back in time", "mon recover");
        if (!poolsOnDisks(cluster).equals(pools)) {
            throw new Violation("no OSD obeys restored monitors", pools + " became " + poolsOnDisks(cluster));
        }

        cluster.monitors().forEach(SimDaemon::kill);
        cluster.recover(cluster.monitors().get(0));
        SimDaemon absent = anyMember(cluster, name);
        absent.kill();
        cluster.monitors().get(0).restart();
        cluster.runFor(RECORDED_WITHIN);
        requireProblem(cluster, "a recovery waits for every OSD", "waiting for " + absent.name(), "gone for good");
        awaitRecovery(cluster);
        if (cluster.map().pool("late") == null) {
            throw new Violation("a recovery takes the newest map", Trace.describe(cluster.map()));
        }
    }

    /** A recovery stops after one OSD's promise, and the old monitors return. They must not lead that OSD again. */
    public static void interruptRecovery(SimCluster cluster, String name) {
        cluster.coverage.count("disaster: recovery interrupted");
        SimDaemon heir = cluster.monitors().get(0);
        cluster.monitors().forEach(SimDaemon::kill);
        MemoryDisk old = heir.disk().copy();
        cluster.recover(heir);
        heir.restart();
        cluster.beforeNext(
                delivery -> delivery.message() instanceof MapSurvey.Reply reply
                        && reply.generation() > cluster.map().lineage().generation(),
                reply -> heir.kill());
        cluster.runUntil("an OSD promises", () -> !heir.process().isRunning());
        MemoryDisk recovering = heir.mount(old);
        cluster.osds().forEach(SimDaemon::crashLosingUnsyncedWrites);
        cluster.heal();
        cluster.runFor(NAMED_WITHIN);
        requireProblem(cluster, "replaced monitors halt", "replaced by `mon recover`");
        heir.mount(recovering);
        awaitRecovery(cluster);
        cluster.put(name, "after the recovery");
    }

    private static void awaitRecovery(SimCluster cluster) {
        long generation = cluster.map().lineage().generation();
        cluster.heal();
        cluster.runUntil("the map is rebuilt", () -> cluster.map().lineage().generation() > generation);
        cluster.runFor(Duration.ofSeconds(3));
        cluster.healAndVerify();
    }

    /** Leaves every daemon stopped, and one member on a snapshot from before a write that no monitor was there to see. */
    private static SimDaemon restoreUnnoticed(SimCluster cluster, String name) {
        SimDaemon osd = anyMember(cluster, name);
        // Without monitors the write needs a map that every process has, so primaries are first left to settle.
        cluster.runUntil(
                "the primary is placement's choice",
                () -> cluster.pgOf(name).primary() == cluster.pgOf(name).up().get(0));
        cluster.put(name, "before the snapshot");
        cluster.monitors().forEach(SimDaemon::kill);
        MemoryDisk snapshot = osd.snapshot();
        cluster.put(name, "after the snapshot");
        cluster.runFor(REMEMBERED_WITHIN);
        cluster.osds().forEach(SimDaemon::crashLosingUnsyncedWrites);
        cluster.observer.maps.expectsUnnoticedRestore = true;
        osd.wentBackUnnoticed = true;
        osd.mount(snapshot);
        return osd;
    }

    private static SimDaemon anyMember(SimCluster cluster, String name) {
        List<SimDaemon> acting = cluster.actingOf(name);
        return acting.get(cluster.world().random().nextInt(acting.size()));
    }

    private static List<List<String>> poolsOnDisks(SimCluster cluster) {
        return cluster.osds().stream()
                .map(osd -> new OfflineStore(osd.disk().copy().open(Runnable::run)).pools())
                .toList();
    }

    private static void requireProblem(SimCluster cluster, String invariant, String... words) {
        List<String> problems = cluster.status().problems();
        if (problems.stream().noneMatch(problem -> Stream.of(words).allMatch(problem::contains))) {
            throw new Violation(invariant, "status says " + problems);
        }
    }
}

package io.nacre.simulation;

import io.nacre.client.internal.node.Callback;
import io.nacre.fakes.MemoryDisk;
import io.nacre.osd.store.MapStore;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.FormerMember;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;

/** Wipes, swaps and restores disks within the fault model, and plays the operator who puts that right. */
final class DiskFaults {
    private static final Duration RETRY = Duration.ofSeconds(1);

    private record SetAside(SimDaemon osd, MemoryDisk disk) {}

    private final SimCluster cluster;
    private final DurabilityCheck durability;
    private final List<SetAside> setAside = new ArrayList<>();
    private final List<SimDaemon> wiped = new ArrayList<>();
    private boolean monitorLost;

    /** The generation that a recovery of the monitors is to leave behind, or -1 if none was begun. */
    private long recoveredFrom = -1;

    DiskFaults(SimCluster cluster) {
        this.cluster = cluster;
        this.durability = cluster.observer.durability;
    }

    /** Whether a copy of everything would survive a wipe, whatever the monitors decide next. */
    boolean mayWipe(SimDaemon victim) {
        if (cluster.monitors().contains(victim)) {
            return cluster.monitors().size() >= 3 && !monitorLost;
        }
        Pool pool = cluster.pool();
        return pool.settings().minSize() >= 2
                && mayChangeDisks()
                && pool.pgs().stream().allMatch(pg -> pg.acting().size() >= 2)
                && cluster.osds().stream().allMatch(durability::hasItsStore);
    }

    void wipe(SimDaemon victim) {
        victim.wipe();
        if (cluster.monitors().contains(victim)) {
            monitorLost = true;
            admit(victim);
        } else {
            wiped.add(victim);
        }
    }

    /** Gives an OSD the wrong disk, even if it has a PG's last copy, and keeps the right one. Returns what swaps them back. */
    Runnable swap(SimDaemon osd, MemoryDisk wrong) {
        OsdInfo known = cluster.map().osd(osd.id());
        // A snapshot that the map cannot tell from the store is outside the model.
        if (known == null
                || !mayChangeDisks()
                || !wiped.stream().allMatch(durability::hasItsStore)
                || durability.isStore(wrong, new FormerMember(osd.id(), known.store(), known.progress()))) {
            return () -> {};
        }
        cluster.coverage.count("disk: the wrong one is mounted");
        var right = new SetAside(osd, osd.mount(wrong));
        setAside.add(right);
        osd.restart();
        return () -> {
            if (setAside.contains(right) && mayChangeDisks() && wiped.stream().allMatch(durability::hasItsStore)) {
                mountAgain(right);
            }
        };
    }

    /** Stops every monitor, and rebuilds one from the OSDs. Returns what starts the others again, on old or blank disks. */
    Runnable loseMonitors(SimDaemon heir, RandomGenerator random) {
        if (monitorLost || !mayChangeDisks() || cluster.osds().stream().anyMatch(SimDaemon::hadDiskReplaced)) {
            return () -> {};
        }
        cluster.coverage.count("recovery: monitors rebuilt");
        monitorLost = true;
        recoveredFrom = cluster.map().lineage().generation();
        for (SimDaemon monitor : cluster.monitors()) {
            if (random.nextInt(3) == 0) {
                monitor.wipe();
            } else {
                monitor.kill();
            }
            if (!monitor.equals(heir)) {
                admit(monitor);
            }
        }
        cluster.recover(heir);
        heir.restart();
        return () -> cluster.monitors().forEach(SimDaemon::restart);
    }

    /** Once the faults have ended, mounts the right disk for each PG that is lost. None may need its loss accepted. */
    void putRight() {
        cluster.runUntil("every OSD boots", cluster::allBooted);
        for (int index = 0; index < cluster.pool().pgs().size(); index++) {
            PgState pg = cluster.pool().pgs().get(index);
            if (pg.acting().isEmpty()) {
                cluster.coverage.count("recovery: store taken back");
                mountAgain(setAside.stream()
                        .filter(kept -> pg.former().stream()
                                .anyMatch(former ->
                                        former.osd() == kept.osd.id() && durability.isStore(kept.disk, former)))
                        .findFirst()
                        .orElseThrow(() -> new Violation("a lost PG remembers its last store", pg.toString())));
                PgId id = cluster.pool().pg(index);
                // The next swap may take this disk away again.
                cluster.runUntil(
                        "PG " + id + " has a second copy",
                        () -> cluster.map().pg(id) == null
                                || Objects.requireNonNull(cluster.map().pg(id))
                                                .acting()
                                                .size()
                                        >= 2);
                putRight();
                return;
            }
        }
    }

    private boolean mayChangeDisks() {
        return cluster.osds().stream().noneMatch(osd -> osd.rotten)
                && (recoveredFrom < 0
                        || cluster.osds().stream().allMatch(osd -> storedGeneration(osd) > recoveredFrom));
    }

    private static long storedGeneration(SimDaemon osd) {
        ClusterMap stored = new MapStore(new DurableView(osd.disk())).map();
        return stored == null ? 0 : stored.lineage().generation();
    }

    private void mountAgain(SetAside kept) {
        setAside.remove(kept);
        setAside.add(new SetAside(kept.osd, kept.osd.mount(kept.disk)));
        kept.osd.restart();
    }

    // It never ends: a blank monitor that crashes at once may come back as yet another stranger.
    private void admit(SimDaemon monitor) {
        Runnable again = () -> cluster.world().schedule(RETRY, () -> admit(monitor));
        cluster.ask(
                new Command.AddMonitor(monitor.name()),
                Callback.of(
                        answer -> {
                            if (answer instanceof Answer.Done) {
                                cluster.coverage.count("recovery: blank monitor admitted");
                            }
                            again.run();
                        },
                        failure -> again.run()));
    }
}

package io.nacre.bench.sim;

import io.nacre.client.internal.node.Callback;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import java.time.Duration;

/** Keeps wiped disks within the fault model, and plays the operator who admits a blank monitor. */
final class Wipes {
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final SimCluster cluster;
    private boolean monitorWiped;

    Wipes(SimCluster cluster) {
        this.cluster = cluster;
    }

    /** Whether a copy of everything would survive, whatever the monitors decide next. */
    boolean isTolerable(Daemon victim) {
        if (cluster.monitors().contains(victim)) {
            return cluster.monitors().size() >= 3 && !monitorWiped;
        }
        Pool pool = cluster.pool();
        return pool.settings().minSize() >= 2
                && cluster.osds().stream().noneMatch(osd -> osd.rotten)
                && pool.pgs().stream().allMatch(pg -> pg.acting().size() >= 2)
                && cluster.osds().stream().allMatch(cluster.watch.durability::hasItsStore);
    }

    void wipe(Daemon victim) {
        victim.wipe();
        if (cluster.monitors().contains(victim)) {
            monitorWiped = true;
            admit(victim);
        }
    }

    // It never ends: a blank monitor that crashes at once may come back as yet another stranger.
    private void admit(Daemon monitor) {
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

package io.nacre.simulation;

import io.nacre.client.internal.node.Callback;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command;
import java.util.List;
import java.util.random.RandomGenerator;

/** Changes the pool and the settings while faults strike. A refusal is as good an answer as any. */
final class RandomOperator {
    private static final int[] RATES = {0, 2 << 10, 16 << 10, 128 << 10};

    private final SimCluster cluster;
    private final RandomGenerator random;
    private int unanswered;

    RandomOperator(SimCluster cluster) {
        this.cluster = cluster;
        random = cluster.world().random();
    }

    void changePool() {
        switch (random.nextInt(5)) {
            case 0 -> setPool("tree-height", random.nextInt(8));
            case 1 -> setPool("log-entries", random.nextInt(10));
            case 2 -> setPool("delta", List.of("auto", "on", "off", "hashes").get(random.nextInt(4)));
            case 3 -> setPool("piece-size", 128 << random.nextInt(3));
            default -> setPool("backfill", random.nextBoolean() ? "merkle" : "full");
        }
    }

    void reshape() {
        setPool("pgs", 1 << random.nextInt(4));
    }

    /** Returns what may bring the OSD in again. */
    Runnable moveData(int osd) {
        switch (random.nextInt(5)) {
            case 0, 1 -> ask(new Command.Drain(osd));
            case 2 -> ask(new Command.SetIn(osd, false));
            case 3 -> ask(new Command.Reweight(osd, random.nextInt(1, 8) / 2.0));
            default -> set(Setting.DOWN_OUT_INTERVAL, random.nextInt(1, 4));
        }
        return random.nextBoolean() ? () -> ask(new Command.SetIn(osd, true)) : () -> {};
    }

    /** At a low rate a backfill lasts for seconds, so that faults meet it. */
    void paceRecovery() {
        set(Setting.RECOVERY_RATE, RATES[random.nextInt(RATES.length)]);
        if (random.nextBoolean()) {
            set(Setting.MAX_BACKFILLS, random.nextInt(1, 3));
        }
    }

    void pauseRecovery(boolean paused) {
        set(Setting.RECOVERY_PAUSED, paused ? "on" : "off");
    }

    /** Lets recovery run freely and gives every copy a place, so that the cluster can get clean. */
    void finish() {
        cluster.runUntil("the operator's commands end", () -> unanswered == 0);
        cluster.command(new Command.SetConfig(Setting.RECOVERY_PAUSED.key(), "off"));
        cluster.command(new Command.SetConfig(Setting.RECOVERY_RATE.key(), "0"));
        cluster.command(new Command.SetConfig(Setting.DOWN_OUT_INTERVAL.key(), "0"));
        if (cluster.map().osds().stream().filter(OsdInfo::in).count()
                < cluster.pool().settings().size()) {
            cluster.osds().forEach(osd -> cluster.command(new Command.SetIn(osd.id(), true)));
        }
    }

    private void setPool(String key, Object value) {
        ask(new Command.SetPool(SimCluster.POOL, key, value.toString()));
    }

    private void set(Setting setting, Object value) {
        ask(new Command.SetConfig(setting.key(), value.toString()));
    }

    private void ask(Command command) {
        unanswered++;
        cluster.ask(command, Callback.of(answer -> unanswered--, failure -> unanswered--));
    }
}

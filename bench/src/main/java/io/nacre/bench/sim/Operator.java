package io.nacre.bench.sim;

import io.nacre.client.internal.node.Callback;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command;
import java.util.random.RandomGenerator;

/** Changes the pool and the settings while faults strike. A refusal is as good an answer as any. */
final class Operator {
    private static final int[] RATES = {0, 2 << 10, 16 << 10, 128 << 10};

    private final SimCluster cluster;
    private final RandomGenerator random;
    private int unanswered;

    Operator(SimCluster cluster) {
        this.cluster = cluster;
        random = cluster.world().random();
    }

    void changePool() {
        switch (random.nextInt(3)) {
            case 0 -> setPool("tree-height", random.nextInt(8));
            case 1 -> setPool("log-entries", random.nextInt(10));
            default -> setPool("backfill", random.nextBoolean() ? "merkle" : "full");
        }
    }

    void reshape() {
        setPool("pgs", 1 << random.nextInt(4));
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

    /** Lets recovery run freely, so that the cluster can get clean. */
    void finish() {
        cluster.runUntil("the operator's commands end", () -> unanswered == 0);
        cluster.command(new Command.SetConfig(Setting.RECOVERY_PAUSED.key(), "off"));
        cluster.command(new Command.SetConfig(Setting.RECOVERY_RATE.key(), "0"));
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

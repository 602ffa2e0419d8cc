package io.nacre.bench.churn;

import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Command;
import io.nacre.simulation.SimCluster;
import io.nacre.simulation.SimOperation;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.Result;
import io.nacre.tools.cli.Text;
import java.time.Duration;
import java.util.function.Consumer;

/** The simulator, which also checks its invariants throughout. */
record SimChurnCluster(SimCluster cluster) implements ChurnCluster {
    static SimChurnCluster start(long seed, int osds, PoolSettings settings) {
        return new SimChurnCluster(SimCluster.withSeed(seed)
                .osds(osds)
                .pool("pgs", settings.pgs())
                .pool("placement", Text.word(settings.placement()))
                .start());
    }

    @Override
    public long nowNanos() {
        return cluster.world().nowNs();
    }

    @Override
    public void pass(Duration duration) {
        cluster.runFor(duration);
    }

    @Override
    public void put(String name, byte[] data, Consumer<Reply> done) {
        time(cluster.client().submit(name, new Action.Put(data, "", null)), done);
    }

    @Override
    public void get(String name, Consumer<Reply> done) {
        time(cluster.client().get(name), done);
    }

    @Override
    public void join() {
        cluster.addOsd();
    }

    @Override
    public void stop(int osd) {
        cluster.osds().get(osd).stop();
    }

    @Override
    public void kill(int osd) {
        cluster.osds().get(osd).kill();
    }

    @Override
    public Answer command(Command command) {
        return cluster.command(command);
    }

    @Override
    public void close() {}

    private void time(SimOperation attempt, Consumer<Reply> done) {
        long startNanos = nowNanos();
        attempt.whenDone(result -> done.accept(new Reply(endOf(result), attempt.bytes(), nowNanos() - startNanos)));
    }

    private static End endOf(Result result) {
        if (!(result instanceof Result.Plain plain)) {
            return End.DONE;
        }
        return switch (plain) {
            case MISSING -> End.MISSING;
            case UNKNOWN -> End.UNKNOWN;
            default -> End.NO_EFFECT;
        };
    }
}

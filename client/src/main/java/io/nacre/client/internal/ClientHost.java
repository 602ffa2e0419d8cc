package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.client.internal.node.ClientTuning;
import io.nacre.protocol.Protocol;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeyFileException;
import io.nacre.wire.host.Host;
import io.nacre.wire.host.HostConfig;
import io.nacre.wire.host.HostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/** A client node on the real network, and the way onto its thread. */
public final class ClientHost implements Executor {
    private static final Duration MAX_TIMEOUT = Duration.ofDays(365);
    /** A client that gets this far is no one-off command, so compiling the cipher pays. */
    private static final int TASKS_BEFORE_WARM_UP = 8;

    private static final int BATCH_FROM = 8;
    /** Fewer and larger batches would leave the replicas idle while the primary works. */
    private static final int BATCHES = 4;

    private final Host host;
    private final ClientNode node;
    private final AtomicInteger tasks = new AtomicInteger();

    private ClientHost(Host host, ClientNode node) {
        this.host = host;
        this.node = node;
    }

    public static JobRunner connect(long clusterId, List<Address> monitors, Path keyFile, Duration timeout) {
        if (monitors.isEmpty()) {
            throw new NacreException.InvalidInput("no monitor is named; give at least one HOST:PORT");
        }
        if (timeout.isNegative() || timeout.isZero() || timeout.compareTo(MAX_TIMEOUT) > 0) {
            throw new NacreException.InvalidInput(
                    "the time-out cannot be " + timeout + "; use more than 0, up to a year");
        }
        Host host;
        try {
            host = Host.open(HostConfig.client(Key.read(keyFile)), Protocol.SCHEMA);
        } catch (KeyFileException e) {
            throw new NacreException.NotAuthorised(String.valueOf(e.getMessage()));
        } catch (HostException e) {
            throw new NacreException(String.valueOf(e.getMessage()), e);
        }
        var tuning = new ClientTuning(timeout, ClientTuning.DEFAULT_FRAGMENT_BYTES);
        var completions = new CallbackBatcher(host, JobRunner.WORKERS);
        Flushing running = host.run(env -> new Flushing(new ClientNode(env, clusterId, monitors, tuning), completions));
        var runner = new JobRunner(new ClientHost(host, running.node()), completions, timeout);
        host.termination().thenAccept(failure -> {
            failure.ifPresent(cause -> runner.stop("the client stopped on " + cause));
            completions.flush();
        });
        return runner;
    }

    /** The {@link InFlightBudget} keeps the host's queue from filling. Once the host stops, the job runner fails what it drops. */
    @Override
    public void execute(Runnable task) {
        count();
        host.execute(task);
    }

    /** Starts one of so many operations. Among many, it waits a moment for others to go in one batch with it. */
    void start(Runnable operation, int underWay) {
        count();
        if (underWay >= BATCH_FROM && BATCHES * (host.waitingTasks() + 1) < underWay) {
            host.executeSoon(operation);
        } else {
            host.execute(operation);
        }
    }

    /** Only for tasks that run on the agent. */
    ClientNode node() {
        return node;
    }

    void close() {
        host.close();
    }

    private void count() {
        if (tasks.get() < TASKS_BEFORE_WARM_UP && tasks.incrementAndGet() == TASKS_BEFORE_WARM_UP) {
            Host.warmUp();
        }
    }

    private record Flushing(ClientNode node, CallbackBatcher completions) implements Node {
        @Override
        public void onMessage(Connection connection, Message message, int bytes) {
            node.onMessage(connection, message, bytes);
        }

        @Override
        public void onClosed(Connection connection, CloseReason reason) {
            node.onClosed(connection, reason);
        }

        @Override
        public int doWork() {
            int work = node.doWork();
            completions.flush();
            return work;
        }

        @Override
        public boolean isIdle() {
            return node.isIdle();
        }
    }
}

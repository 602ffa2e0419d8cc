package io.nacre.client.internal.node;

import io.nacre.client.NacreException;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.NoLeaderReason;
import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The client's side of the monitor session: commands with a time-out, and maps that are known to be fresh. */
public final class MonitorClient {
    private static final long RECHECK_NS = 100_000_000;

    private record Asked(Command command, long sinceNs, Callback<Answer> done) {}

    /** Ends with a map that has {@code pool}, or with one confirmed by a check numbered {@code check} or later. */
    private record Waiter(@Nullable String pool, long check, long sinceNs, Callback<ClusterMap> done) {}

    private final Clock clock;
    private final ClientTuning tuning;
    private final MonitorSession session;
    private final Map<Long, Asked> asked = new LinkedHashMap<>();
    private List<Waiter> waiters = new ArrayList<>();
    private long checksStarted;
    private long confirmedCheck;
    private int confirmedEpoch;
    private boolean checking;
    private long nextCheckNs;

    MonitorClient(Env env, long clusterId, List<Address> seeds, ClientTuning tuning, Consumer<ClusterMap> onMap) {
        clock = env.clock();
        this.tuning = tuning;
        session = MonitorSession.forRouting(env, clusterId, seeds, onMap);
        nextCheckNs = clock.nanoTime();
    }

    /** The latest map heard of, which may be old. */
    public @Nullable ClusterMap map() {
        return session.map();
    }

    /** Answers with a map no older than any that was committed before this call. */
    public void freshMap(Callback<ClusterMap> done) {
        waiters.add(new Waiter(null, checksStarted + 1, clock.nanoTime(), done));
    }

    /** A refusal is an answer. A change that times out after it was sent has an unknown outcome. */
    public void ask(Command command, Callback<Answer> done) {
        if (asked.size() >= MonitorSession.MAX_PENDING) {
            done.fail(new NacreException.Unavailable("too many commands wait for the monitors; let some finish first"));
            return;
        }
        var entry = new Asked(command, clock.nanoTime(), done);
        long id = session.ask(command, answer -> {
            asked.values().remove(entry);
            done.succeed(answer);
        });
        asked.put(id, entry);
    }

    void awaitPool(String pool, long sinceNs, Callback<ClusterMap> done) {
        waiters.add(new Waiter(pool, checksStarted + 1, sinceNs, done));
    }

    void onMessage(Connection connection, Message message) {
        session.onMessage(connection, message);
    }

    boolean onClosed(Connection connection, CloseReason reason) {
        return session.onClosed(connection, reason);
    }

    boolean isIdle() {
        return asked.isEmpty() && waiters.isEmpty();
    }

    int doWork() {
        int work = session.doWork();
        if (isIdle()) {
            return work;
        }
        for (var entry : new LinkedHashMap<>(asked).entrySet()) {
            Asked command = entry.getValue();
            if (isHopeless(command.sinceNs)) {
                asked.remove(entry.getKey());
                boolean doubtful = session.cancel(entry.getKey()) && command.command.needs() != Role.CLIENT;
                command.done.fail(
                        doubtful
                                ? new NacreException.OutcomeUnknown(
                                        "the command may or may not have applied: " + problem())
                                : failure());
            }
        }
        List<Waiter> earlier = waiters;
        waiters = new ArrayList<>();
        for (Waiter waiter : earlier) {
            if (settle(waiter)) {
                work++;
            } else {
                waiters.add(waiter);
            }
        }
        check();
        return work;
    }

    private boolean settle(Waiter waiter) {
        ClusterMap map = session.map();
        boolean fresh = map != null && confirmedCheck >= waiter.check && map.epoch() >= confirmedEpoch;
        if (map != null && (waiter.pool == null ? fresh : map.pool(waiter.pool) != null)) {
            waiter.done.succeed(map);
        } else if (fresh && waiter.pool != null) {
            waiter.done.fail(noSuchPool(waiter.pool));
        } else if (isHopeless(waiter.sinceNs)) {
            waiter.done.fail(failure());
        } else {
            return false;
        }
        return true;
    }

    public static NacreException noSuchPool(String pool) {
        return new NacreException.NoSuchPool("no pool " + Names.quote(pool)
                + "; list pools with 'osdctl pool ls', or make one with 'osdctl pool create'");
    }

    // Only a status from a quorum proves that no later map existed when it was asked for.
    private void check() {
        if (checking
                || session.map() == null
                || clock.nanoTime() - nextCheckNs < 0
                || waiters.stream().allMatch(waiter -> waiter.check <= confirmedCheck)) {
            return;
        }
        checking = true;
        long check = ++checksStarted;
        ask(
                new Command.GetStatus(),
                Callback.of(
                        answer -> {
                            checking = false;
                            if (answer instanceof ClusterStatus status && status.quorum()) {
                                confirmedCheck = check;
                                confirmedEpoch = status.epoch();
                            } else {
                                nextCheckNs = clock.nanoTime() + RECHECK_NS;
                            }
                        },
                        failure -> checking = false));
    }

    /** A refusal may come from a stranger on one old address, so the other monitors get a moment to answer. */
    private boolean isHopeless(long sinceNs) {
        long waitedNs = clock.nanoTime() - sinceNs;
        NoLeaderReason reason = session.noLeaderReason();
        boolean refused = reason == NoLeaderReason.UNAUTHORISED
                || reason == NoLeaderReason.OTHER_CLUSTER
                || reason == NoLeaderReason.INCOMPATIBLE
                || reason == NoLeaderReason.WENT_BACK;
        return waitedNs >= tuning.timeout().toNanos() || (refused && waitedNs >= 10 * RECHECK_NS);
    }

    private NacreException failure() {
        return session.noLeaderReason() == NoLeaderReason.UNAUTHORISED
                ? new NacreException.NotAuthorised(problem())
                : new NacreException.Unavailable(problem());
    }

    private String problem() {
        NoLeaderReason reason = session.noLeaderReason();
        return reason != null
                ? reason.message()
                : "the leading monitor did not answer within " + tuning.timeoutText() + "; see 'osdctl status'";
    }
}

package io.nacre.monitor.leader;

import io.nacre.monitor.audit.Auditor;
import io.nacre.monitor.paxos.Paxos;
import io.nacre.monitor.rules.CommandRules;
import io.nacre.monitor.rules.Maps;
import io.nacre.monitor.rules.PgRules;
import io.nacre.monitor.rules.RefusedException;
import io.nacre.monitor.state.Change;
import io.nacre.monitor.state.Encoder;
import io.nacre.monitor.state.Ledger;
import io.nacre.monitor.state.LedgerReplica;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * One term of leadership. Whatever arrives while a change is in flight goes into the next one, so an idle monitor adds
 * no delay and a busy one batches. When the term ends, all that waits is dropped: its senders repeat it.
 */
public final class Leader {
    private static final int MAX_QUEUED = 16_384;
    private static final int MAX_PER_EPOCH = 256;

    /** The next epoch, and the answers that wait for it. */
    private static final class Draft {
        ClusterMap map;
        final List<RecoveryRecord> recoveries = new ArrayList<>();
        final List<Long> commands = new ArrayList<>();
        final List<Runnable> answers = new ArrayList<>();

        Draft(ClusterMap map) {
            this.map = map;
        }
    }

    private final long ballot;
    private final Paxos paxos;
    private final LedgerReplica replica;
    private final OsdWatch watch;
    private final PgReports reports;
    private final Auditor auditor;
    private final Deque<Consumer<Draft>> queue = new ArrayDeque<>();
    private List<Runnable> answersInFlight = List.of();

    /** {@code coldStart} says that this monitor has seen no leader since it started, so the OSDs may be starting too. */
    public Leader(Clock clock, Paxos paxos, LedgerReplica replica, boolean coldStart) {
        this.ballot = paxos.proposer().ballot();
        this.paxos = paxos;
        this.replica = replica;
        this.watch = new OsdWatch(clock, replica.map(), coldStart);
        this.reports = new PgReports(clock);
        this.auditor = new Auditor(clock, ballot);
    }

    public long ballot() {
        return ballot;
    }

    public Auditor auditor() {
        return auditor;
    }

    public void onOsd(Connection connection, FromOsd message) {
        if (message instanceof FromOsd.Heartbeat heartbeat) {
            watch.hear(heartbeat.osd(), heartbeat.nonce(), connection);
            reports.add(replica.map(), heartbeat);
            auditor.hear(heartbeat.osd(), connection);
        } else if (message instanceof FromOsd.Boot boot) {
            watch.hear(boot.osd(), boot.nonce(), connection);
            change(map -> watch.boot(map, boot, connection));
        } else if (message instanceof FromOsd.Stopping stopping) {
            change(map -> watch.stop(map, stopping));
        } else if (message instanceof FromOsd.Unreachable unreachable) {
            watch.accuse(replica.map(), unreachable);
        } else if (message instanceof FromOsd.LetLead lead) {
            change(map -> PgRules.letLead(map, lead.pg(), lead.interval(), lead.member()));
        } else if (message instanceof FromOsd.Nominate nominate) {
            enqueue(draft -> nominate(draft, nominate));
        }
    }

    public void onPeerGone(Connection connection) {
        change(map -> watch.gone(map, connection));
    }

    public void onAsk(Subscription.Ask ask, Consumer<Answer> reply) {
        if (ask.command() instanceof Command.Audit audit) {
            auditor.request(audit, reply);
        } else if (!enqueue(draft -> {
            Supplier<Answer> answer = carryOut(draft, ask);
            draft.answers.add(() -> reply.accept(answer.get()));
        })) {
            reply.accept(new Answer.Refused(Refusal.UNAVAILABLE, "the monitor is overloaded", "try again"));
        }
    }

    /** Returns whether it has given Paxos something to do. */
    public boolean doWork() {
        watch.tick();
        auditor.doWork(replica.map());
        if (!paxos.proposer().canPropose()) {
            return false;
        }
        boolean busy = release(answersInFlight);
        answersInFlight = List.of();
        ClusterMap unchanged = Maps.next(replica.map());
        var draft = new Draft(reports.handBack(watch.sweep(unchanged)));
        // A change of members ends the draft, so that they change one at a time.
        for (int i = 0;
                i < MAX_PER_EPOCH && !queue.isEmpty() && draft.map.monitors().equals(unchanged.monitors());
                i++) {
            queue.remove().accept(draft);
        }
        if (draft.commands.isEmpty() && draft.map.equals(unchanged)) {
            return release(draft.answers) || busy || !queue.isEmpty();
        }
        paxos.proposer()
                .propose(Encoder.encode(
                        new Change(MapDelta.between(replica.map(), draft.map), draft.recoveries, draft.commands)));
        answersInFlight = draft.answers;
        return true;
    }

    /** A deposed leader must not answer from its old map, so every answer waits for a quorum's word. */
    private boolean release(List<Runnable> answers) {
        if (!answers.isEmpty()) {
            paxos.proposer().confirm(() -> answers.forEach(Runnable::run));
        }
        return !answers.isEmpty();
    }

    private Supplier<Answer> carryOut(Draft draft, Subscription.Ask ask) {
        Ledger ledger = replica.ledger();
        if (ask.command() instanceof Command.GetStatus) {
            return () -> new StatusReport(replica.map(), paxos.heard()).ofLeader(reports, complaints());
        }
        if (ask.command() instanceof Command.GetHistory) {
            return () -> new Answer.History(replica.ledger().history());
        }
        try {
            if (!ledger.hasApplied(ask.id()) && !draft.commands.contains(ask.id())) {
                if (ask.seenEpoch() < ledger.forgottenEpoch()) {
                    throw new RefusedException(
                            Refusal.UNAVAILABLE,
                            "the command is too old to tell whether an earlier try was carried out",
                            "check its effect, then repeat it if need be");
                }
                draft.map = CommandRules.apply(draft.map, ask.command(), ledger.lastPoolId(), paxos.heard());
                draft.commands.add(ask.id());
            }
            return () -> new Answer.Done(replica.map().epoch());
        } catch (RefusedException e) {
            return e::answer;
        }
    }

    private List<String> complaints() {
        return Stream.concat(watch.complaints().stream(), auditor.complaints().stream())
                .toList();
    }

    private static void nominate(Draft draft, FromOsd.Nominate nominate) {
        PgRules.Nomination outcome = PgRules.nominate(draft.map, nominate);
        draft.map = outcome.map();
        if (outcome.accepted()) {
            draft.recoveries.add(nominate.record());
        }
    }

    private void change(UnaryOperator<ClusterMap> rule) {
        enqueue(draft -> draft.map = rule.apply(draft.map));
    }

    private boolean enqueue(Consumer<Draft> step) {
        return queue.size() < MAX_QUEUED && queue.add(step);
    }
}

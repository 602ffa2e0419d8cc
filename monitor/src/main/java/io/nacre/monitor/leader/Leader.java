package io.nacre.monitor.leader;

import io.nacre.monitor.audit.Auditor;
import io.nacre.monitor.paxos.Paxos;
import io.nacre.monitor.rules.CommandRules;
import io.nacre.monitor.rules.Layouts;
import io.nacre.monitor.rules.MapEdits;
import io.nacre.monitor.rules.MembershipRules;
import io.nacre.monitor.rules.OsdRules;
import io.nacre.monitor.rules.PgRules;
import io.nacre.monitor.rules.RefusedException;
import io.nacre.monitor.state.MonitorStateMachine;
import io.nacre.monitor.state.ReplicatedState;
import io.nacre.monitor.state.StateChange;
import io.nacre.monitor.state.StateEncoder;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MapDelta;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.ClusterStatus;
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
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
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
    private static final long PERIODIC_NS = TimeUnit.MILLISECONDS.toNanos(250);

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
    private final MonitorStateMachine stateMachine;
    private final FailureDetector detector;
    private final PgReports reports;
    private final DiskReports disks = new DiskReports();
    private final Auditor auditor;
    private final Deque<Consumer<Draft>> queue = new ArrayDeque<>();
    private final Clock clock;
    private final BackgroundLayouts layouts;
    private final Reshaper reshaper;
    private final Handovers handovers;
    private final DownOutTimer downOut;
    private final SuccessionCheck succession;
    private final StoreCounters counters;
    private final Impairments impairments;

    /** The random id under which this term enters the map's lineage. */
    private final long leadership;

    /** The latest boot of each OSD that waits for {@link SuccessionCheck#holdsBoots}. */
    private final Map<Integer, Runnable> heldBoots = new TreeMap<>();

    /**
     * Whether the term is halted (rule 11). It is set only once a quorum has confirmed that this monitor still leads,
     * since a deposed leader is behind the OSDs too.
     */
    private boolean halted;

    /** Steps that wait for up sets. They have changed nothing yet, and start over when those are ready. */
    private final Deque<Consumer<Draft>> deferred = new ArrayDeque<>();

    private List<Runnable> answersInFlight = List.of();
    private long periodicNs;
    private boolean reshapeDue;

    /** {@code coldStart} says that this monitor has seen no leader since it started, so the OSDs may be starting too. */
    public Leader(
            Clock clock,
            long leadership,
            Paxos paxos,
            MonitorStateMachine stateMachine,
            Executor worker,
            boolean coldStart) {
        this.ballot = paxos.proposer().ballot();
        this.paxos = paxos;
        this.stateMachine = stateMachine;
        this.clock = clock;
        this.periodicNs = clock.nanoTime();
        this.layouts = new BackgroundLayouts(worker);
        this.detector = new FailureDetector(clock, stateMachine.map(), layouts, coldStart);
        this.reports = new PgReports(clock);
        this.auditor = new Auditor(clock, ballot);
        this.reshaper = new Reshaper(clock, reports, layouts);
        this.handovers = new Handovers(reports);
        this.downOut = new DownOutTimer(clock, layouts);
        this.succession = new SuccessionCheck(clock);
        this.counters = new StoreCounters(clock);
        this.impairments = new Impairments(clock);
        this.leadership = leadership;
    }

    public long ballot() {
        return ballot;
    }

    public Auditor auditor() {
        return auditor;
    }

    /** Whether an OSD has shown that these monitors went back in time. They then change and serve nothing. */
    public boolean isHalted() {
        return halted;
    }

    /** The status as this leader sees it now, without asking a quorum whether it still leads. */
    public ClusterStatus status() {
        var report = new StatusReport(stateMachine.map(), paxos.heard(), paxos.excluded());
        return halted
                ? report.unusable(List.of(succession.explain(
                        stateMachine.map(), paxos.heard().get(0).name())))
                : report.ofLeader(reports, disks, downOut, impairments, complaints());
    }

    public void onOsd(Connection connection, FromOsd message) {
        if (message instanceof FromOsd.Heartbeat heartbeat) {
            detector.hear(heartbeat.osd(), heartbeat.nonce(), connection);
            reports.add(stateMachine.map(), heartbeat);
            disks.add(stateMachine.map(), heartbeat);
            counters.add(stateMachine.map(), heartbeat);
            succession.onHeartbeat();
            auditor.hear(heartbeat.osd(), connection);
            reshapeDue |= !heartbeat.reports().isEmpty();
        } else if (message instanceof FromOsd.Boot boot) {
            detector.hear(boot.osd(), boot.nonce(), connection);
            onBoot(connection, boot);
        } else if (message instanceof FromOsd.StoredMap stored) {
            onStoredMap(stored);
        } else if (message instanceof FromOsd.Impaired impaired) {
            impairments.add(stateMachine.map(), impaired);
        } else if (message instanceof FromOsd.Behind behind) {
            change(map -> PgRules.dropBehind(map, behind));
        } else if (message instanceof FromOsd.Diverged diverged) {
            change(map -> PgRules.stopDiverged(map, diverged));
        } else if (message instanceof FromOsd.HandOver handOver) {
            change(map -> handOver(map, handOver));
        } else if (message instanceof FromOsd.Stopping stopping) {
            change(map -> detector.stop(map, stopping));
        } else if (message instanceof FromOsd.SteppingOut out) {
            change(map -> OsdRules.down(
                    map,
                    out.osd(),
                    out.nonce(),
                    "its copy of a write in flight is damaged (if that lasts, start it blank)"));
        } else if (message instanceof FromOsd.Unreachable unreachable) {
            detector.onUnreachable(stateMachine.map(), unreachable);
        } else if (message instanceof FromOsd.LetLead lead) {
            change(map -> PgRules.letLead(map, lead.pg(), lead.interval(), lead.member()));
        } else if (message instanceof FromOsd.Nominate nominate) {
            enqueue(draft -> nominate(draft, nominate));
        }
    }

    public void onPeerGone(Connection connection) {
        change(map -> detector.gone(map, connection));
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
        if (succession.isHalted()) {
            return false; // Monitors that are behind an OSD change nothing (rule 11).
        }
        if (!heldBoots.isEmpty() && !succession.holdsBoots(stateMachine.map())) {
            heldBoots.values().forEach(Runnable::run);
            heldBoots.clear();
        }
        detector.tick();
        auditor.doWork(stateMachine.map());
        if (!paxos.proposer().canPropose()) {
            return false;
        }
        boolean busy = release(answersInFlight);
        answersInFlight = List.of();
        // Apply the counters first, so that a boot in this very epoch is checked against them (rule 12).
        ClusterMap unchanged = counters.apply(MapEdits.next(stateMachine.map()));
        var draft = new Draft(detector.sweep(impairments.sweep(unchanged)));
        boolean open = !doPeriodicWork(draft);
        for (int i = 0; open && i < MAX_PER_EPOCH; i++) {
            // A change of members ends the draft, so that they change one at a time.
            open = runNext(draft) && draft.map.monitors().equals(unchanged.monitors());
        }
        if (draft.commands.isEmpty() && draft.map.equals(unchanged) && !counters.isDue()) {
            return release(draft.answers) || busy || !queue.isEmpty();
        }
        MapDelta delta = MapDelta.between(stateMachine.map(), MapEdits.madeBy(draft.map, leadership));
        paxos.proposer().propose(StateEncoder.encode(new StateChange(delta, draft.recoveries, draft.commands)));
        counters.onProposed();
        answersInFlight = draft.answers;
        return true;
    }

    /**
     * Does the leader's periodic work. Returns true if that was a step of a split or merge, after which nothing else
     * may change in this epoch.
     */
    private boolean doPeriodicWork(Draft draft) {
        boolean due = clock.nanoTime() - periodicNs >= PERIODIC_NS;
        if (due || reshapeDue) {
            reshapeDue = false;
            ClusterMap before = draft.map;
            if (attempt(draft, it -> it.map = reshaper.step(it.map)) && !draft.map.equals(before)) {
                return true;
            }
        }
        if (due) {
            periodicNs = clock.nanoTime();
            reports.sweep(draft.map);
            draft.map = disks.publish(draft.map);
            draft.map = MapEdits.withMonitors(draft.map, paxos.membersAsHeard());
            draft.map = handovers.handBack(draft.map);
            attempt(draft, it -> it.map = downOut.sweep(it.map));
        }
        return false;
    }

    /** Runs one waiting step, and returns false if there is none that can run. */
    private boolean runNext(Draft draft) {
        if (!deferred.isEmpty() && !layouts.isBusy()) {
            if (attempt(draft, deferred.element())) {
                deferred.remove();
            }
            return true;
        }
        Consumer<Draft> step = queue.poll();
        if (step != null && !attempt(draft, step)) {
            deferred.add(step);
        }
        return step != null;
    }

    private static boolean attempt(Draft draft, Consumer<Draft> step) {
        try {
            step.accept(draft);
            return true;
        } catch (Layouts.NotReadyException e) {
            return false;
        }
    }

    /** A deposed leader must not answer from its old map, so every answer waits until a quorum confirms the lead. */
    private boolean release(List<Runnable> answers) {
        if (!answers.isEmpty()) {
            paxos.proposer().confirm(() -> answers.forEach(Runnable::run));
        }
        return !answers.isEmpty();
    }

    private Supplier<Answer> carryOut(Draft draft, Subscription.Ask ask) {
        ReplicatedState state = stateMachine.state();
        if (ask.command() instanceof Command.GetStatus) {
            return this::status;
        }
        if (ask.command() instanceof Command.GetHistory) {
            return () -> new Answer.History(stateMachine.state().history());
        }
        try {
            if (ask.command() instanceof Command.DryRun dry) {
                ClusterMap next = CommandRules.apply(draft.map, dry.change(), paxos.reachable(), layouts);
                Answer moves = DryRunMoves.of(draft.map, next, reports);
                return () -> moves;
            }
            if (ask.command() instanceof Command.CheckStop check) {
                MembershipRules.checkStop(draft.map, check.osds());
            } else if (!state.hasApplied(ask.id()) && !draft.commands.contains(ask.id())) {
                if (ask.seenEpoch() < state.forgottenEpoch()) {
                    throw new RefusedException(
                            Refusal.UNAVAILABLE,
                            "the command is too old to tell whether an earlier try was carried out",
                            "check its effect, then repeat it if need be");
                }
                draft.map = CommandRules.apply(draft.map, ask.command(), paxos.reachable(), layouts);
                draft.commands.add(ask.id());
            }
            return () -> new Answer.Done(stateMachine.map().epoch());
        } catch (RefusedException e) {
            return e::answer;
        }
    }

    private List<String> complaints() {
        return Stream.of(
                        succession.complaints(),
                        detector.complaints(),
                        impairments.ofUnbooted(stateMachine.map()),
                        auditor.complaints())
                .flatMap(List::stream)
                .toList();
    }

    private void onBoot(Connection connection, FromOsd.Boot boot) {
        Runnable step =
                () -> change(map -> impairments.cause(boot.osd(), boot.nonce()).isPresent()
                        ? map
                        : detector.boot(map, stateMachine.state(), boot, connection));
        if (!succession.holdsBoots(stateMachine.map())) {
            step.run();
        } else if (heldBoots.size() < MAX_QUEUED) {
            heldBoots.put(boot.osd(), step);
        }
    }

    private void onStoredMap(FromOsd.StoredMap stored) {
        boolean wasHalted = succession.isHalted();
        succession.onStoredMap(stateMachine.map(), stored);
        if (succession.isHalted() && !wasHalted) {
            // A deposed leader is behind the OSDs too, but no quorum will confirm its lead.
            paxos.proposer().confirm(() -> halted = true);
        }
    }

    private ClusterMap handOver(ClusterMap map, FromOsd.HandOver request) {
        OsdInfo osd = map.osd(request.osd());
        if (osd == null || !osd.up() || osd.nonce() != request.nonce()) {
            return map;
        }
        ClusterMap next = handovers.handOver(map, osd);
        return handovers.isHandedOver(next, osd.id())
                ? detector.stop(next, new FromOsd.Stopping(osd.id(), osd.nonce()))
                : next;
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
        return queue.size() + deferred.size() < MAX_QUEUED && queue.add(step);
    }
}

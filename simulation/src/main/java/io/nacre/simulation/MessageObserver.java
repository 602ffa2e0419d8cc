package io.nacre.simulation;

import io.nacre.fakes.SimObserver;
import io.nacre.fakes.SimWorld;
import io.nacre.monitor.MonitorNode;
import io.nacre.monitor.paxos.PaxosMessage;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Status;
import io.nacre.wire.Message;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sees every message before its receiver does: checks the invariants, counts paths, and springs traps. */
final class MessageObserver implements SimObserver {
    /** These would drown a trace. */
    private static final Set<Class<?>> HEARTBEATS = Set.of(
            Subscription.Announcement.class,
            PaxosMessage.Hello.class,
            PaxosMessage.Here.class,
            PaxosMessage.Beat.class,
            PaxosMessage.Following.class);

    private record Trap(Predicate<Delivery> condition, Consumer<Delivery> action) {}

    private record Nomination(PgId pg, int interval, int target) {}

    final MapHistory maps = new MapHistory();
    final DurabilityCheck durability;

    private final MessageChecks checks = new MessageChecks(maps);
    private final HeldReadCheck heldReads;
    private final SimWorld world;
    private final SimObserver trace;
    private final Coverage coverage;
    private final List<Trap> traps = new ArrayList<>();
    private final Set<Nomination> nominations = new HashSet<>();
    private final Map<Class<?>, long[]> messages = new LinkedHashMap<>();
    private int pgs;

    MessageObserver(SimWorld world, long clusterId, List<SimDaemon> osds, SimObserver trace, Coverage coverage) {
        durability = new DurabilityCheck(clusterId, osds, maps);
        heldReads = new HeldReadCheck(world, osds, coverage);
        this.world = world;
        this.trace = trace;
        this.coverage = coverage;
    }

    void once(Predicate<Delivery> condition, Consumer<Delivery> action) {
        traps.add(new Trap(condition, action));
    }

    @Override
    public void onMessage(long timeNs, String from, String to, Message message) {
        var delivery = new Delivery(from, to, message);
        if (!isHeartbeat(delivery)) {
            trace.onMessage(timeNs, from, to, message);
        }
        // A follower's maps reach no subscriber, so they are read from the monitor itself.
        boolean news =
                (message instanceof PaxosMessage.Envelope && world.process(to).node() instanceof MonitorNode monitor)
                        ? maps.record(to, monitor.map())
                        : maps.observe(delivery);
        if (news) {
            durability.checkAll();
            checks.onNewMap(maps.latest());
            countReshape(maps.latest().pool(SimCluster.POOL));
        }
        if ((message instanceof FromOsd.Behind || message instanceof FromOsd.Diverged)
                && !maps.expectsUnnoticedRestore) {
            throw new Violation("the map notices a store that went back", from + " reports " + message);
        }
        durability.observe(delivery);
        checks.observe(delivery);
        heldReads.observe(delivery);
        count(delivery);
        for (int i = traps.size() - 1; i >= 0; i--) {
            if (traps.get(i).condition.test(delivery)) {
                traps.remove(i).action.accept(delivery);
            }
        }
    }

    @Override
    public void onEvent(long timeNs, String process, String event) {
        trace.onEvent(timeNs, process, event);
    }

    /** Moves the message counts, which are kept apart for speed, into the coverage. */
    void flush() {
        messages.forEach((type, count) -> coverage.add("message: " + nameOf(type), count[0]));
        messages.clear();
    }

    private static boolean isHeartbeat(Delivery delivery) {
        return HEARTBEATS.contains(delivery.kind())
                || (delivery.message() instanceof FromOsd.Heartbeat beat
                        && beat.reports().isEmpty());
    }

    private static String nameOf(Class<?> type) {
        return type.getName().substring(type.getPackageName().length() + 1).replace('$', '.');
    }

    private void countReshape(@Nullable Pool pool) {
        int now = pool == null ? 0 : pool.pgs().size();
        if (pgs != 0 && now != pgs) {
            coverage.count(now > pgs ? "reshape: split" : "reshape: merge");
        }
        pgs = now;
    }

    private void count(Delivery delivery) {
        Message message = delivery.message();
        messages.computeIfAbsent(delivery.kind(), type -> new long[1])[0]++;
        if (message instanceof FromOsd.Nominate nominate) {
            if (nominations.add(new Nomination(nominate.pg(), nominate.interval(), nominate.target()))) {
                RecoveryRecord record = nominate.record();
                coverage.count("recovery: " + Coverage.words(record.method()));
                coverage.add("recovery: objects pushed", record.pushed());
                coverage.add("recovery: objects deleted", record.deleted());
                coverage.add("delta: pieces", record.delta().pieces());
                coverage.add("delta: pieces shared", record.delta().sharedPieces());
                coverage.add("delta: false candidates", record.delta().falseCandidates());
                coverage.add(
                        "delta: sent whole after a wrong checksum",
                        record.delta().fallbacks());
                if (!record.delta().index().isEmpty()) {
                    coverage.count("delta: index " + record.delta().index());
                }
            }
        } else if (message instanceof Reply reply) {
            if (reply.outcome() instanceof Outcome.Forgotten) {
                coverage.count("reply: forgotten");
            } else if (reply.outcome() instanceof Outcome.Retry retry) {
                coverage.count(retry.maybeApplied() ? "reply: retry, maybe applied" : "reply: retry");
            } else if (reply.outcome() instanceof Outcome.Written written
                    && written.result().status() != Status.OK) {
                coverage.count("reply: " + Coverage.words(written.result().status()));
            } else if (reply.outcome() instanceof Outcome.Failed failed) {
                coverage.count("reply: " + Coverage.words(failed.status()));
            }
        }
    }
}

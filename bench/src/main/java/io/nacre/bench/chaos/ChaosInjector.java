package io.nacre.bench.chaos;

import io.nacre.bench.chaos.RelayLink.Impairment;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Injects faults that overlap, and heals each after its time. A daemon suffers one process fault at a time. */
final class ChaosInjector {
    private static final int MAX_GAP_MILLIS = 1500;
    private static final int MAX_AMBUSH_MILLIS = 3000;
    private static final int MAX_RESPITE_MILLIS = 20_000;
    private static final int RESPITE_WRITES = 50;
    private static final int TICK_MILLIS = 10;

    private record PendingUndo(long dueNanos, String what, Runnable action) {}

    final Map<ChaosFault, Integer> counts = new EnumMap<>(ChaosFault.class);
    int duringRecovery;

    private final ChaosTestbed testbed;
    private final StatusPoller poller;
    private final LongSupplier writes;
    private final RandomGenerator random;
    private final List<String> names;
    private final List<ChaosFault> urn = new ArrayList<>();
    private final Set<String> afflicted = new HashSet<>();
    private final PriorityQueue<PendingUndo> pendingUndos =
            new PriorityQueue<>(Comparator.comparingLong(PendingUndo::dueNanos));

    ChaosInjector(ChaosTestbed testbed, StatusPoller poller, LongSupplier writes, RandomGenerator random) {
        this.writes = writes;
        this.testbed = testbed;
        this.poller = poller;
        this.random = random;
        names = testbed.cluster.names();
        for (ChaosFault fault : ChaosFault.values()) {
            counts.put(fault, 0);
            if (!fault.hitsLinks() || testbed.relay().isPresent()) {
                urn.addAll(Collections.nCopies(fault.weight, fault));
            }
        }
    }

    /** Returns with every fault healed. It stops early at a violation. */
    void run(int faults) {
        for (int done = 0; done < faults && testbed.violations().isEmpty(); ) {
            pause();
            if (!testbed.violations().isEmpty()) {
                break;
            }
            ChaosFault fault = pick(urn);
            boolean recovering = poller.isRecovering();
            if (inject(fault, "fault " + (done + 1) + "/" + faults + ": ")) {
                done++;
                counts.merge(fault, 1, Integer::sum);
                duringRecovery += recovering ? 1 : 0;
            }
        }
        while (!pendingUndos.isEmpty()) {
            tick();
        }
    }

    private void pause() {
        int draw = random.nextInt(4);
        if (draw == 0) {
            // Recoveries are brief, so some faults lie in wait for one.
            tickUntil(MAX_AMBUSH_MILLIS, poller::isRecovering);
            return;
        }
        tickUntil(random.nextInt(MAX_GAP_MILLIS), () -> false);
        if (draw > 1) {
            // On a slow machine faults would pile up, and a cluster that never serves has nothing to lose.
            long enough = writes.getAsLong() + RESPITE_WRITES;
            tickUntil(MAX_RESPITE_MILLIS, () -> writes.getAsLong() >= enough);
        }
    }

    private void tickUntil(int maxMillis, BooleanSupplier condition) {
        long due = after(maxMillis);
        do {
            tick();
        } while (System.nanoTime() - due < 0 && !condition.getAsBoolean());
    }

    private void tick() {
        BackgroundThreads.sleep(TICK_MILLIS);
        testbed.checkAlive();
        testbed.relay().ifPresent(Relay::check);
        while (!pendingUndos.isEmpty() && pendingUndos.element().dueNanos() - System.nanoTime() <= 0) {
            PendingUndo pending = pendingUndos.remove();
            pending.action().run();
            testbed.log("  healed: " + pending.what());
        }
    }

    private boolean inject(ChaosFault fault, String label) {
        int millis = random.nextInt(fault.minMillis, fault.maxMillis);
        Optional<Injected> injected =
                fault.hitsLinks() ? Optional.of(impair(fault)) : victim(fault).map(name -> hit(fault, name));
        injected.ifPresent(done -> {
            String what = Text.word(fault) + " " + done.where();
            testbed.log(label + what + " for " + Text.seconds(millis / 1e3));
            pendingUndos.add(new PendingUndo(after(millis), what, done.undo()));
        });
        return injected.isPresent();
    }

    private record Injected(String where, Runnable undo) {}

    private Optional<String> victim(ChaosFault fault) {
        List<String> spared = names.stream()
                .filter(name -> name.startsWith("mon.") == fault.hitsMonitor() && !afflicted.contains(name))
                .toList();
        boolean aimAtLeader = random.nextBoolean();
        return poller.leader()
                .filter(leader -> aimAtLeader && spared.contains(leader))
                .or(() -> spared.isEmpty() ? Optional.empty() : Optional.of(pick(spared)));
    }

    private Injected hit(ChaosFault fault, String name) {
        boolean ends = fault == ChaosFault.KILL_OSD || fault == ChaosFault.KILL_MONITOR || fault == ChaosFault.STOP_OSD;
        if (fault == ChaosFault.STOP_OSD) {
            testbed.stop(name);
        } else if (ends) {
            testbed.kill(name);
        } else {
            testbed.cluster.freeze(name);
        }
        afflicted.add(name);
        return new Injected(name, () -> {
            afflicted.remove(name);
            if (ends) {
                testbed.spawn(name);
            } else {
                testbed.cluster.thaw(name);
            }
        });
    }

    private Injected impair(ChaosFault fault) {
        Relay relay = testbed.relay().orElseThrow();
        String one = pick(names);
        List<String> others = Stream.concat(names.stream(), Stream.of(Relay.CLIENTS))
                .filter(name -> !name.equals(one))
                .toList();
        // Clients still reach an isolated daemon: that is when a deposed primary could answer with old data.
        List<String> peers = switch (fault) {
            case CUT, ONE_WAY_CUT -> List.of(pick(others));
            case ISOLATE -> others.subList(0, others.size() - 1);
            default -> others;
        };
        Impairment impairment = switch (fault) {
            case LOSS -> new Impairment(random.nextInt(2, 40) / 100.0, 0);
            case DELAY -> new Impairment(0, random.nextInt(5, 400));
            default -> Impairment.CUT;
        };
        List<RelayLink> links = new ArrayList<>();
        for (String peer : peers) {
            links.add(relay.link(peer, one));
            if (fault != ChaosFault.ONE_WAY_CUT) {
                links.add(relay.link(one, peer));
            }
        }
        links.forEach(link -> link.impair(impairment));
        String where = switch (fault) {
            case CUT -> peers.get(0) + " and " + one;
            case ONE_WAY_CUT -> peers.get(0) + " to " + one;
            case LOSS -> "of " + Math.round(100 * impairment.loss()) + " % at " + one;
            case DELAY -> "of " + impairment.delayMillis() + " ms at " + one;
            default -> one;
        };
        return new Injected(where, () -> links.forEach(link -> link.repair(impairment)));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static long after(int millis) {
        return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    }
}

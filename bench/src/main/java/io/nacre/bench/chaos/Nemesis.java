package io.nacre.bench.chaos;

import io.nacre.bench.chaos.Link.Impairment;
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
final class Nemesis {
    private static final int MAX_GAP_MILLIS = 1500;
    private static final int MAX_AMBUSH_MILLIS = 3000;
    private static final int MAX_RESPITE_MILLIS = 20_000;
    private static final int RESPITE_WRITES = 50;
    private static final int TICK_MILLIS = 10;

    private record Cure(long dueNanos, String what, Runnable action) {}

    final Map<Fault, Integer> counts = new EnumMap<>(Fault.class);
    int duringRecovery;

    private final Arena arena;
    private final Lookout lookout;
    private final LongSupplier writes;
    private final RandomGenerator random;
    private final List<String> names;
    private final List<Fault> urn = new ArrayList<>();
    private final Set<String> afflicted = new HashSet<>();
    private final PriorityQueue<Cure> cures = new PriorityQueue<>(Comparator.comparingLong(Cure::dueNanos));

    Nemesis(Arena arena, Lookout lookout, LongSupplier writes, RandomGenerator random) {
        this.writes = writes;
        this.arena = arena;
        this.lookout = lookout;
        this.random = random;
        names = arena.cluster.names();
        for (Fault fault : Fault.values()) {
            counts.put(fault, 0);
            if (!fault.hitsLinks() || arena.relay().isPresent()) {
                urn.addAll(Collections.nCopies(fault.weight, fault));
            }
        }
    }

    /** Returns with every fault healed. It stops early at a violation. */
    void run(int faults) {
        for (int done = 0; done < faults && arena.violations().isEmpty(); ) {
            pause();
            if (!arena.violations().isEmpty()) {
                break;
            }
            Fault fault = pick(urn);
            boolean recovering = lookout.isRecovering();
            if (inject(fault, "fault " + (done + 1) + "/" + faults + ": ")) {
                done++;
                counts.merge(fault, 1, Integer::sum);
                duringRecovery += recovering ? 1 : 0;
            }
        }
        while (!cures.isEmpty()) {
            tick();
        }
    }

    private void pause() {
        int draw = random.nextInt(4);
        if (draw == 0) {
            // Recoveries are brief, so some faults lie in wait for one.
            tickUntil(MAX_AMBUSH_MILLIS, lookout::isRecovering);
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
        Threads.sleep(TICK_MILLIS);
        arena.checkAlive();
        arena.relay().ifPresent(Relay::check);
        while (!cures.isEmpty() && cures.element().dueNanos() - System.nanoTime() <= 0) {
            Cure cure = cures.remove();
            cure.action().run();
            arena.log("  healed: " + cure.what());
        }
    }

    private boolean inject(Fault fault, String label) {
        int millis = random.nextInt(fault.minMillis, fault.maxMillis);
        Optional<Harm> harm =
                fault.hitsLinks() ? Optional.of(impair(fault)) : victim(fault).map(name -> hit(fault, name));
        harm.ifPresent(done -> {
            String what = Text.word(fault) + " " + done.where();
            arena.log(label + what + " for " + Text.seconds(millis / 1e3));
            cures.add(new Cure(after(millis), what, done.undo()));
        });
        return harm.isPresent();
    }

    private record Harm(String where, Runnable undo) {}

    private Optional<String> victim(Fault fault) {
        List<String> spared = names.stream()
                .filter(name -> name.startsWith("mon.") == fault.hitsMonitor() && !afflicted.contains(name))
                .toList();
        boolean aimAtLeader = random.nextBoolean();
        return lookout.leader()
                .filter(leader -> aimAtLeader && spared.contains(leader))
                .or(() -> spared.isEmpty() ? Optional.empty() : Optional.of(pick(spared)));
    }

    private Harm hit(Fault fault, String name) {
        boolean ends = fault == Fault.KILL_OSD || fault == Fault.KILL_MONITOR || fault == Fault.STOP_OSD;
        if (fault == Fault.STOP_OSD) {
            arena.stop(name);
        } else if (ends) {
            arena.kill(name);
        } else {
            arena.cluster.freeze(name);
        }
        afflicted.add(name);
        return new Harm(name, () -> {
            afflicted.remove(name);
            if (ends) {
                arena.spawn(name);
            } else {
                arena.cluster.thaw(name);
            }
        });
    }

    private Harm impair(Fault fault) {
        Relay relay = arena.relay().orElseThrow();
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
        List<Link> links = new ArrayList<>();
        for (String peer : peers) {
            links.add(relay.link(peer, one));
            if (fault != Fault.ONE_WAY_CUT) {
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
        return new Harm(where, () -> links.forEach(link -> link.repair(impairment)));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static long after(int millis) {
        return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    }
}

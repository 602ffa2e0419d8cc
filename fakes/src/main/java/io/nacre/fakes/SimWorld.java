package io.nacre.fakes;

import io.nacre.wire.Address;
import io.nacre.wire.Env;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import io.nacre.wire.codec.Codec;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Processes on simulated time and a simulated network, in one thread. They run on the real connection layer and codec.
 * One seed gives one identical run.
 */
public final class SimWorld {
    /** A codec costs more to build than a short run does, and holds nothing between messages. */
    private static final ThreadLocal<Map<Schema, Codec>> CODECS = ThreadLocal.withInitial(HashMap::new);

    private record Event(long timeNs, long order, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return timeNs != other.timeNs ? Long.compare(timeNs, other.timeNs) : Long.compare(order, other.order);
        }
    }

    private final long seed;
    private final SplittableRandom chance;
    private final SplittableRandom callersRandom;
    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private final Map<String, SimProcess<?>> processes = new LinkedHashMap<>();
    private final Map<Address, SimProcess<?>> listeners = new HashMap<>();
    private final Map<SimFault, Long> faults = new EnumMap<>(SimFault.class);
    private NetworkFaultRates faultRates = NetworkFaultRates.NONE;
    private SimObserver observer = new SimObserver() {};
    private @Nullable BiConsumer<SimProcess<?>, RuntimeException> failureHandler;
    private long nowNs;
    private long scheduled;

    public SimWorld(long seed) {
        this.seed = seed;
        this.chance = new SplittableRandom(seed);
        this.callersRandom = chance.split();
    }

    public long seed() {
        return seed;
    }

    /** True time since the world began. No node can see it. */
    public long nowNs() {
        return nowNs;
    }

    /** For workloads, disks and fault plans. */
    public RandomGenerator random() {
        return callersRandom;
    }

    /**
     * Adds a process and boots it. The factory runs now and at each restart, and may already look the process up.
     *
     * @param address where it listens, or null for a client
     */
    public <N extends Node> SimProcess<N> start(
            String name, @Nullable Address address, Role role, Schema schema, Function<Env, N> factory) {
        if (processes.containsKey(name) || listeners.containsKey(address)) {
            throw new IllegalArgumentException("the name " + name + " or the address " + address + " is taken");
        }
        Codec codec = CODECS.get().computeIfAbsent(schema, Codec::new);
        SimProcess<N> process = new SimProcess<>(this, name, new NoSecurity(role), codec, factory);
        processes.put(name, process);
        if (address != null) {
            listeners.put(address, process);
        }
        process.restart();
        return process;
    }

    public SimProcess<?> process(String name) {
        return Objects.requireNonNull(processes.get(name), () -> "no process is named " + name);
    }

    /** In the order of their first start. */
    public List<SimProcess<?>> processes() {
        return List.copyOf(processes.values());
    }

    /** Runs an action outside any process, after a delay. */
    public void schedule(Duration delay, Runnable action) {
        at(nowNs + Math.max(0, delay.toNanos()), action);
    }

    public void runFor(Duration duration) {
        runUntil(() -> false, duration);
    }

    /** Checks the condition after every event, and returns false if the limit passes first. */
    public boolean runUntil(BooleanSupplier condition, Duration limit) {
        long endNs = nowNs + limit.toNanos();
        while (!condition.getAsBoolean()) {
            Event next = events.peek();
            if (next == null || next.timeNs > endNs) {
                nowNs = Math.max(nowNs, endNs);
                return false;
            }
            events.remove();
            nowNs = next.timeNs;
            next.action.run();
        }
        return true;
    }

    public void setNetworkFaults(NetworkFaultRates faultRates) {
        this.faultRates = faultRates;
    }

    /** Cuts both directions. {@link SimProcess#cutTo} cuts one. */
    public void partition(SimProcess<?> one, SimProcess<?> other) {
        one.cutTo(other);
        other.cutTo(one);
    }

    /** Ends every partition. */
    public void heal() {
        for (SimProcess<?> from : processes.values()) {
            processes.values().forEach(from::healTo);
        }
    }

    public void observe(SimObserver observer) {
        this.observer = observer;
    }

    /** Adds a line to the trace. */
    public void note(String process, String event) {
        observer.onEvent(nowNs, process, event);
    }

    /** Hears of a node's exception, after its process crashed of it. Without a handler, the exception ends the run. */
    public void onFailure(BiConsumer<SimProcess<?>, RuntimeException> handler) {
        failureHandler = handler;
    }

    /** How often the fault has really struck. */
    public long hits(SimFault fault) {
        return faults.getOrDefault(fault, 0L);
    }

    void count(SimFault fault) {
        faults.merge(fault, 1L, Long::sum);
    }

    void at(long timeNs, Runnable action) {
        events.add(new Event(timeNs, scheduled++, action));
    }

    void failed(SimProcess<?> process, RuntimeException cause) {
        process.crash(true);
        if (failureHandler == null) {
            throw new IllegalStateException(
                    "seed " + seed + ": " + process + " failed at " + nowNs / 1e9 + " s: " + cause, cause);
        }
        failureHandler.accept(process, cause);
    }

    SplittableRandom chance() {
        return chance;
    }

    NetworkFaultRates faultRates() {
        return faultRates;
    }

    SimObserver observer() {
        return observer;
    }

    @Nullable
    SimProcess<?> listenerAt(Address address) {
        return listeners.get(address);
    }
}

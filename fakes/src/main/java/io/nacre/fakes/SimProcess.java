package io.nacre.fakes;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.codec.Codec;
import io.nacre.wire.link.Counters;
import io.nacre.wire.link.Endpoint;
import io.nacre.wire.link.Security;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A named process of a {@link SimWorld}. It outlives crashes: each boot gets a new node from the same factory. */
public final class SimProcess<N extends Node> {
    private static final long TICK_NS = 50_000_000;
    private static final long MIN_REACTION_NS = 10_000;
    private static final long MAX_REACTION_NS = 100_000;

    private final SimWorld world;
    private final String name;
    private final Security security;
    private final Codec codec;
    private final Function<Env, N> factory;
    private final SimClock clock;
    private final List<SimProcess<?>> unreachable = new ArrayList<>();
    private @Nullable Boot boot;
    private boolean frozen;
    private boolean refusing;

    SimProcess(SimWorld world, String name, Security security, Codec codec, Function<Env, N> factory) {
        this.world = world;
        this.name = name;
        this.security = security;
        this.codec = codec;
        this.factory = factory;
        this.clock = new SimClock(world);
    }

    public String name() {
        return name;
    }

    /** True from a start until a crash, also while frozen. */
    public boolean isRunning() {
        return boot != null;
    }

    public boolean isFrozen() {
        return frozen;
    }

    /** The node of this boot. After calling into it, {@link #wake} the process. */
    public N node() {
        return Objects.requireNonNull(running().node, "the node is still being built");
    }

    public Counters counters() {
        return running().endpoint.counters();
    }

    /** Has the node's {@code doWork} called in a moment. Does nothing if the process is down. */
    public void wake() {
        if (boot != null) {
            boot.cycleSoon();
        }
    }

    /** Runs a task as the process, in a moment or once it thaws. Dropped if the process is down or crashes first. */
    public void execute(Runnable task) {
        if (boot != null) {
            boot.execute(task);
        }
    }

    /** Like {@link #execute}, after a delay. A later boot never runs it. */
    public void schedule(Duration delay, Runnable task) {
        Boot current = boot;
        if (current != null) {
            world.schedule(delay, () -> current.execute(task));
        }
    }

    /**
     * Ends this boot, if there is one. The caller drops the unsynced writes of its disk.
     *
     * @param hint true as after {@code kill -9}: peers get {@link CloseReason#PEER_GONE}, now and when they connect.
     *     False as after a power cut: they hear nothing.
     */
    public void crash(boolean hint) {
        if (boot != null) {
            boot.link.die(hint);
            boot = null;
            frozen = false;
            refusing = hint;
            world.count(SimFault.CRASH);
            world.note(name, hint ? "killed" : "lost power");
        }
    }

    /** Boots a process that is down. */
    public void restart() {
        if (boot != null) {
            throw new IllegalStateException(name + " is running; crash it first");
        }
        world.note(name, "starts");
        clock.reset();
        Boot fresh = new Boot();
        boot = fresh;
        fresh.node = factory.apply(new Env(clock, world.chance().split(), fresh.endpoint));
        fresh.cycleSoon();
    }

    /** As SIGSTOP: its clock runs on and frames pile up, but the node gets no call. */
    public void freeze() {
        if (boot != null && !frozen) {
            frozen = true;
            world.count(SimFault.FREEZE);
            world.note(name, "freezes");
        }
    }

    public void thaw() {
        if (frozen) {
            frozen = false;
            world.note(name, "thaws");
            wake();
        }
    }

    /** From now on the clock gains this share of true time: 0.01 is 1% fast, -0.01 is 1% slow. */
    public void setDrift(double drift) {
        if (!(Math.abs(drift) < 1)) {
            throw new IllegalArgumentException("drift must lie between -1 and 1, not " + drift);
        }
        clock.setDrift(drift);
        if (drift != 0) {
            world.count(SimFault.CLOCK_DRIFT);
        }
    }

    /** Loses all that this process sends to {@code target}. The other direction is untouched. */
    public void cutTo(SimProcess<?> target) {
        if (!isCutFrom(target)) {
            unreachable.add(target);
            world.note(name, "cannot reach " + target.name);
        }
    }

    /** The observer's connections to this process end with {@link CloseReason#PEER_GONE}, although it lives on. */
    public void seemGoneTo(SimProcess<?> observer) {
        SimLink link = observer.link();
        if (boot != null && link != null) {
            world.note(name, "seems gone to " + observer.name);
            link.channelsTo(this).forEach(SimChannel::hintFalsely);
        }
    }

    /** What this process sends on its open connections to {@code target} arrives only after the delay, in order. */
    public void lagTo(SimProcess<?> target, Duration delay) {
        if (boot != null) {
            world.note(name, "lags " + delay.toMillis() + " ms to " + target.name);
            boot.link.channelsTo(target).forEach(channel -> channel.holdUntil(world.nowNs() + delay.toNanos()));
        }
    }

    public void healTo(SimProcess<?> target) {
        if (unreachable.remove(target)) {
            world.note(name, "can reach " + target.name);
        }
    }

    @Override
    public String toString() {
        return name;
    }

    boolean isCutFrom(SimProcess<?> target) {
        return unreachable.contains(target);
    }

    boolean refusesConnections() {
        return refusing;
    }

    @Nullable
    SimLink link() {
        return boot == null ? null : boot.link;
    }

    private Boot running() {
        if (boot == null) {
            throw new IllegalStateException(name + " is down");
        }
        return boot;
    }

    /** One life of the process. It stands before the node, which must hear nothing once it crashed in mid-cycle. */
    private final class Boot implements Node, Runnable {
        final SimLink link = new SimLink(world, SimProcess.this);
        final Endpoint endpoint = new Endpoint(link, codec, security, clock);
        final ArrayDeque<Runnable> tasks = new ArrayDeque<>();

        @Nullable
        N node;

        boolean cycleDue;
        long lastCycleNs = world.nowNs();
        long sleepNs = TICK_NS;

        Boot() {
            world.at(lastCycleNs + TICK_NS, this::tick);
        }

        void execute(Runnable task) {
            tasks.add(task);
            cycleSoon();
        }

        void cycleSoon() {
            if (!cycleDue && !frozen && boot == this) {
                cycleDue = true;
                world.at(world.nowNs() + world.chance().nextLong(MIN_REACTION_NS, MAX_REACTION_NS), this);
            }
        }

        void tick() {
            if (boot == this) {
                if (world.nowNs() - lastCycleNs >= sleepNs) {
                    cycle();
                }
                long dueNs = lastCycleNs + sleepNs;
                world.at(Math.min(dueNs, world.nowNs() + TICK_NS), this::tick);
            }
        }

        @Override
        public void run() {
            cycleDue = false;
            cycle();
        }

        void cycle() {
            lastCycleNs = world.nowNs();
            try {
                for (int left = tasks.size(); left > 0 && boot == this && !frozen; left--) {
                    tasks.remove().run();
                }
                if (boot == this && !frozen && endpoint.cycle(this)) {
                    cycleSoon();
                }
                sleepNs = node != null && node.isIdle() ? Math.max(TICK_NS, endpoint.planSleep()) : TICK_NS;
            } catch (RuntimeException e) {
                world.failed(SimProcess.this, e);
            }
        }

        @Override
        public void onMessage(Connection connection, Message message, int bytes) {
            if (boot == this) {
                world.observer().onMessage(world.nowNs(), connection.toString(), name, message);
            }
            if (boot == this) {
                node().onMessage(connection, message, bytes);
            }
        }

        @Override
        public void onClosed(Connection connection, CloseReason reason) {
            world.note(name, "lost " + connection + ": " + reason);
            if (boot == this) {
                node().onClosed(connection, reason);
            }
        }

        @Override
        public int doWork() {
            return boot == this ? node().doWork() : 0;
        }
    }
}

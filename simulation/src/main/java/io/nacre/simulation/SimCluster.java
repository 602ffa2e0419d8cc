package io.nacre.simulation;

import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.client.internal.node.ClientTuning;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.fakes.NetworkFaultRates;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.fakes.Trace;
import io.nacre.monitor.MonitorConfig;
import io.nacre.monitor.MonitorNode;
import io.nacre.monitor.state.RecoveryRequest;
import io.nacre.osd.OsdConfig;
import io.nacre.osd.OsdNode;
import io.nacre.osd.context.OsdLimits;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.simulation.history.History;
import io.nacre.simulation.history.Result;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A cluster with one pool, to be driven step by step. Time passes only inside the calls that wait. The invariants are
 * checked as it runs, and a broken one throws {@link Violation}.
 *
 * <pre>{@code
 * var cluster = SimCluster.withSeed(7).osds(4).start();
 * cluster.put("photo", "v1");
 * cluster.primaryOf("photo").crashLosingUnsyncedWrites();
 * assertThat(cluster.get("photo")).isEqualTo("v1");
 * cluster.healAndVerify();
 * }</pre>
 */
public final class SimCluster {
    public static final String POOL = "data";

    private static final long CLUSTER_ID = 0x51;
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final int FRAGMENT_BYTES = 6000;

    final Coverage coverage;
    final MessageObserver observer;

    private final ClusterSpec spec;
    private final SimWorld world;
    private final History history;
    private final List<SimDaemon> osds = new ArrayList<>();
    private final List<SimDaemon> monitors = new ArrayList<>();
    private final Map<Integer, Integer> startEpochs = new HashMap<>();
    private final SimClient operator;

    SimCluster(ClusterSpec spec, Coverage coverage) {
        this.spec = spec;
        this.coverage = coverage;
        world = new SimWorld(spec.seed);
        history = new History(world::nowNs);
        observer = new MessageObserver(world, CLUSTER_ID, osds, spec.trace, coverage);
        world.observe(observer);
        world.onFailure((process, cause) -> daemonNamed(process.name())
                .orElseThrow(() -> new IllegalStateException(process + " died: " + cause, cause))
                .onFailure(cause));
        IntStream.range(0, spec.monitors).forEach(id -> monitors.add(new SimDaemon(world, "mon", id)));
        IntStream.range(0, spec.osds).forEach(id -> osds.add(new SimDaemon(world, "osd", id)));

        operator = addClient("operator", TIMEOUT, FRAGMENT_BYTES);
    }

    public static ClusterSpec withSeed(long seed) {
        return new ClusterSpec(seed);
    }

    void boot() {
        List<MonitorInfo> founders = monitors.stream()
                .map(monitor -> new MonitorInfo(monitor.name(), monitor.address(), monitor.id() + 1L))
                .toList();
        for (SimDaemon monitor : monitors) {
            try (KeyValueStore blank = monitor.disk().open(Runnable::run)) {
                MonitorNode.bootstrap(blank, CLUSTER_ID, founders, monitor.name());
            }
            MonitorConfig config = configOf(monitor);
            monitor.launch(
                    MonitorNode.SCHEMA,
                    (env, scheduler) -> new MonitorNode(env, monitor.disk().open(scheduler), config),
                    () -> {},
                    () -> {});
        }
        osds.forEach(this::launch);
        runUntil("every OSD boots", this::allBooted);
        command(new Command.CreatePool(POOL, spec.pool));
        runUntilClean();
    }

    /** As {@code osdctl mon recover}, on a monitor that is stopped. */
    public void recover(SimDaemon monitor, Integer... without) {
        try (KeyValueStore store = monitor.disk().open(Runnable::run)) {
            MonitorNode.recover(
                    store, configOf(monitor), new RecoveryRequest(List.of(), List.of(without)), world.random());
        }
        world.note(monitor.name(), "is to be recovered");
    }

    private MonitorConfig configOf(SimDaemon monitor) {
        return new MonitorConfig(monitor.name(), CLUSTER_ID, monitor.address(), seeds());
    }

    /** Starts one more OSD, on a host of its own. */
    public SimDaemon addOsd() {
        var osd = new SimDaemon(world, "osd", osds.size());
        osds.add(osd);
        launch(osd);
        return osd;
    }

    private void launch(SimDaemon osd) {
        var config = new OsdConfig(osd.id(), "host-" + osd.id(), CLUSTER_ID, osd.address(), seeds(), OsdLimits.TINY);
        osd.launch(
                OsdNode.SCHEMA,
                (env, scheduler) -> new OsdNode(env, osd.disk().openWithExtents(scheduler), osd.pieces(), config),
                () -> startEpochs.put(osd.id(), observer.maps.epoch()),
                () -> StoreChecks.checkTree(osd));
    }

    /** For network faults, partitions and time. */
    public SimWorld world() {
        return world;
    }

    public List<SimDaemon> osds() {
        return Collections.unmodifiableList(osds);
    }

    public List<SimDaemon> monitors() {
        return Collections.unmodifiableList(monitors);
    }

    /** The latest map that any process has been given. */
    public ClusterMap map() {
        return observer.maps.latest();
    }

    public Pool pool() {
        return Objects.requireNonNull(map().pool(POOL));
    }

    public PgState pgOf(String name) {
        return pool().pgs().get(pool().pgOf(ObjectKey.of(POOL, name).hash()).index());
    }

    /** Primary first. */
    public List<SimDaemon> actingOf(String name) {
        return pgOf(name).acting().stream().map(osds::get).toList();
    }

    public SimDaemon primaryOf(String name) {
        return actingOf(name).get(0);
    }

    /** The client behind {@link #put}, {@link #get} and {@link #command}, for operations that are not awaited at once. */
    public SimClient client() {
        return operator;
    }

    public SimClient addClient(String name, Duration timeout) {
        return addClient(name, timeout, FRAGMENT_BYTES);
    }

    SimClient addClient(String name, Duration timeout, int fragmentBytes) {
        var tuning = new ClientTuning(timeout, fragmentBytes);
        return new SimClient(
                this,
                world.start(
                        name,
                        null,
                        Role.ADMIN,
                        Protocol.SCHEMA,
                        env -> new ClientNode(env, CLUSTER_ID, seeds(), tuning)));
    }

    /** Returns once the write is acknowledged, or throws the client's failure. */
    public void put(String name, String text) {
        operator.put(name, text).awaitSuccess();
    }

    public String get(String name) {
        return operator.get(name).awaitSuccess();
    }

    /** Runs a monitor command that must not be refused. */
    public Answer command(Command command) {
        List<Answer> answers = new ArrayList<>();
        ask(command, Callback.of(answers::add, failure -> {
            throw new Violation("the monitors answer", command + ": " + failure.getMessage());
        }));
        runUntil("the monitors answer", () -> !answers.isEmpty());
        if (answers.get(0) instanceof Answer.Refused refused) {
            throw new IllegalStateException(command + " was refused: " + refused.message());
        }
        return answers.get(0);
    }

    public ClusterStatus status() {
        return (ClusterStatus) command(new Command.GetStatus());
    }

    /** Cuts a process off from the monitors, both ways. A client then keeps its old map. */
    public void cutFromMonitors(SimProcess<?> process) {
        monitors.forEach(monitor -> world.partition(process, monitor.process()));
    }

    /** Cuts a daemon off from all other daemons, both ways. Clients still reach it. */
    public void isolate(SimDaemon daemon) {
        daemons().stream()
                .filter(other -> !other.equals(daemon))
                .forEach(other -> world.partition(daemon.process(), other.process()));
    }

    /** Acts once, just before the next message of a type is received. If the receiver crashes, it never gets it. */
    public void beforeNext(Class<?> type, Consumer<Delivery> action) {
        beforeNext(delivery -> type.isAssignableFrom(delivery.kind()), action);
    }

    public void beforeNext(Predicate<Delivery> condition, Consumer<Delivery> action) {
        observer.once(condition, action);
    }

    /** Runs until a message of a type has been received. */
    public Delivery runUntilNext(Class<?> type) {
        List<Delivery> seen = new ArrayList<>();
        beforeNext(type, seen::add);
        runUntil("a " + type.getSimpleName() + " arrives", () -> !seen.isEmpty());
        return seen.get(0);
    }

    public void runFor(Duration duration) {
        world.runFor(duration);
    }

    /** Fails after ten simulated minutes, naming {@code what} did not happen. */
    public void runUntil(String what, BooleanSupplier condition) {
        if (!world.runUntil(condition, PATIENCE)) {
            throw new Violation("in time, " + what, "not within " + PATIENCE.toMinutes() + " minutes");
        }
    }

    /** Runs until every running OSD has booted, and the monitors call every PG clean. */
    public void runUntilClean() {
        long startNs = world.nowNs();
        Duration pause = Duration.ofMillis(50);
        for (ClusterStatus status = status();
                !status.clean() || !allBooted() || status.epoch() != map().epoch();
                status = status()) {
            if (world.nowNs() - startNs > PATIENCE.toNanos()) {
                throw new Violation("the cluster gets clean", Trace.describe(status));
            }
            runFor(pause);
            pause = pause.plusMillis(50);
        }
    }

    /** Ends every fault, and starts every daemon that is down. */
    public void heal() {
        world.setNetworkFaults(NetworkFaultRates.NONE);
        world.heal();
        world.processes().forEach(SimProcess::thaw);
        for (SimDaemon daemon : daemons()) {
            daemon.repairDisk();
            daemon.restart();
        }
    }

    /** Heals, waits until clean, reads every object once more, and checks the history, the trees and the replicas. */
    public void healAndVerify() {
        heal();
        runUntilClean();
        history.objects().stream().map(operator::get).toList().forEach(read -> {
            if (read.await() == Result.Plain.NO_EFFECT) {
                throw new Violation("a clean cluster serves", "a last read failed");
            }
        });
        List<String> violations = history.violations();
        if (!violations.isEmpty()) {
            throw new Violation("histories are linearizable", violations.get(0));
        }
        runUntilClean();
        observer.durability.checkAll();
        osds.forEach(StoreChecks::checkTree);
        StoreChecks.checkEqual(pool(), osds);
    }

    public Optional<SimDaemon> daemonNamed(String name) {
        return daemons().stream().filter(daemon -> daemon.name().equals(name)).findFirst();
    }

    List<SimDaemon> daemons() {
        return Stream.concat(monitors.stream(), osds.stream()).toList();
    }

    History history() {
        return history;
    }

    void ask(Command command, Callback<Answer> done) {
        operator.process().execute(() -> operator.process().node().monitors().ask(command, done));
    }

    private List<Address> seeds() {
        return monitors.stream().map(SimDaemon::address).toList();
    }

    boolean allBooted() {
        return observer.maps.epoch() > 0
                && osds.stream().allMatch(osd -> {
                    OsdInfo info = map().osd(osd.id());
                    return osd.process().isRunning()
                            ? info != null && info.up() && info.boot() > startEpochs.getOrDefault(osd.id(), 0)
                            : info == null || !info.up();
                });
    }
}

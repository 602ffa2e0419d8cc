package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Address;
import io.nacre.wire.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Simulated monitors and an operator. Every map that anyone gets is checked against all others of its epoch. */
final class TestMonitors {
    static final long CLUSTER = 77;

    final SimWorld world;
    final List<SimProcess<MonitorNode>> monitors = new ArrayList<>();
    final List<MemoryDisk> disks = new ArrayList<>();
    final SimProcess<TestPeer> admin;
    private final List<Address> seeds = new ArrayList<>();
    private final Map<Integer, ClusterMap> maps = new HashMap<>();
    private final Set<ClusterMap> checked = Collections.newSetFromMap(new IdentityHashMap<>());

    TestMonitors(long seed, int size) {
        this(seed, size, -1);
    }

    /** Nobody can connect to the founder with the index {@code firewalled}. */
    TestMonitors(long seed, int size, int firewalled) {
        world = new SimWorld(seed);
        List<MonitorInfo> founders = IntStream.range(0, size)
                .mapToObj(i -> new MonitorInfo("mon." + i, new Address("mon", i), 1000 + i))
                .toList();
        founders.forEach(founder -> seeds.add(founder.address()));
        for (MonitorInfo founder : founders) {
            var disk = new MemoryDisk();
            try (KeyValueStore store = disk.open(Runnable::run)) {
                MonitorNode.bootstrap(store, CLUSTER, founders, founder.name());
            }
            addMonitor(disk, new Address(disks.size() == firewalled ? "elsewhere" : "mon", disks.size()));
        }
        admin = client("admin", Role.ADMIN, CLUSTER);
    }

    SimProcess<MonitorNode> addMonitor(MemoryDisk disk) {
        return addMonitor(disk, new Address("mon", disks.size()));
    }

    /** It announces its usual address, wherever it listens. */
    SimProcess<MonitorNode> addMonitor(MemoryDisk disk, Address listening) {
        int index = disks.size();
        var config = new MonitorConfig("mon." + index, CLUSTER, new Address("mon", index), seeds);
        disks.add(disk);
        monitors.add(world.start(
                config.name(),
                listening,
                Role.DAEMON,
                MonitorNode.SCHEMA,
                env -> new MonitorNode(
                        env,
                        disk.open(sync -> world.process(config.name())
                                .schedule(Duration.ofNanos(world.random().nextLong(200_000, 5_000_000)), sync)),
                        config,
                        task -> world.schedule(Duration.ofMillis(600), task))));
        return monitors.get(index);
    }

    SimProcess<TestPeer> client(String name, Role role, long clusterId) {
        return world.start(
                name,
                null,
                role,
                MonitorNode.SCHEMA,
                env -> new TestPeer(env, clusterId, seeds, this::check, -1, new Address(name, 0), 0));
    }

    SimProcess<TestPeer> osd(String name, int id, long store, Role role) {
        return world.start(
                name,
                null,
                role,
                MonitorNode.SCHEMA,
                env -> new TestPeer(env, CLUSTER, seeds, this::check, id, new Address(name, 1), store));
    }

    List<SimProcess<TestPeer>> osds(int count) {
        List<SimProcess<TestPeer>> osds = IntStream.range(0, count)
                .mapToObj(id -> osd("osd." + id, id, id, Role.DAEMON))
                .toList();
        await(() -> admin.node().session.map() != null && map().osds().size() == count);
        return osds;
    }

    ClusterMap map() {
        return admin.node().session.map();
    }

    SimProcess<MonitorNode> leader() {
        await(() -> leaders().findAny().isPresent());
        return leaders()
                .max(Comparator.comparingLong(monitor -> monitor.node().ballot()))
                .orElseThrow();
    }

    List<SimProcess<MonitorNode>> followers() {
        SimProcess<MonitorNode> leader = leader();
        return monitors.stream().filter(monitor -> !monitor.equals(leader)).toList();
    }

    MemoryDisk disk(SimProcess<MonitorNode> monitor) {
        return disks.get(monitors.indexOf(monitor));
    }

    void crash(SimProcess<MonitorNode> monitor, boolean hint) {
        monitor.crash(hint);
        disk(monitor).crash(world.random());
    }

    AtomicReference<Answer> askLater(SimProcess<TestPeer> client, Command command) {
        var answer = new AtomicReference<Answer>();
        client.execute(() -> client.node().session.ask(command, answer::set));
        return answer;
    }

    Answer ask(SimProcess<TestPeer> client, Command command) {
        AtomicReference<Answer> answer = askLater(client, command);
        await(() -> answer.get() != null);
        return answer.get();
    }

    void must(Command command) {
        assertThat(ask(admin, command)).isInstanceOf(Answer.Done.class);
    }

    void setRate(int rate) {
        must(new Command.SetConfig("recovery-rate", Integer.toString(rate)));
    }

    ClusterStatus status() {
        return (ClusterStatus) ask(admin, new Command.GetStatus());
    }

    void run(double seconds) {
        world.runUntil(this::checkMonitors, Duration.ofMillis((long) (seconds * 1000)));
    }

    /** Returns how many seconds it took. */
    double await(BooleanSupplier condition) {
        long startNs = world.nowNs();
        assertThat(world.runUntil(() -> checkMonitors() || condition.getAsBoolean(), Duration.ofSeconds(40)))
                .as("seed %d", world.seed())
                .isTrue();
        return (world.nowNs() - startNs) / 1e9;
    }

    private Stream<SimProcess<MonitorNode>> leaders() {
        return monitors.stream()
                .filter(monitor -> monitor.isRunning() && monitor.node().ballot() != 0);
    }

    private boolean checkMonitors() {
        for (SimProcess<MonitorNode> monitor : monitors) {
            if (monitor.isRunning() && checked.add(monitor.node().map())) {
                check(monitor.node().map());
            }
        }
        return false;
    }

    private void check(ClusterMap map) {
        ClusterMap known = maps.putIfAbsent(map.epoch(), map);
        if (known != null && !known.equals(map)) {
            throw new AssertionError("seed " + world.seed() + ": two maps for one epoch: " + known + " and " + map);
        }
    }
}

package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.fakes.MemoryPieceIndex;
import io.nacre.fakes.SimProcess;
import io.nacre.fakes.SimWorld;
import io.nacre.osd.OsdNode;
import io.nacre.storage.StorageException;
import io.nacre.wire.Address;
import io.nacre.wire.Env;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A monitor or OSD with its disk. A fault that does not fit its state, like freezing a dead one, does nothing. */
public final class SimDaemon {
    private static final long MIN_SYNC_NS = 100_000;

    /** The trace takes the place of the daemons' logs. The loggers are held, or their levels would be collected. */
    private static final List<java.util.logging.Logger> LOGS = Stream.of(
                    "io.nacre.osd", "io.nacre.monitor", "io.nacre.storage.extent")
            .map(java.util.logging.Logger::getLogger)
            .toList();

    static {
        LOGS.forEach(log -> log.setLevel(java.util.logging.Level.OFF));
    }

    /** Whether its disk may hold bit rot, which excuses it from the checks of single stores. */
    boolean rotten;

    /** Whether rot has taken the address of an extent, whose bytes then stay for good. */
    boolean lostAnAddress;

    /** Whether it runs on an older store that the map cannot tell from the right one, which excuses it likewise. */
    boolean wentBackUnnoticed;

    private final SimWorld world;
    private final int id;
    private final String name;

    private final MemoryPieceIndex pieces;
    private final List<Runnable> heldSyncs = new ArrayList<>();
    private MemoryDisk disk = new MemoryDisk();
    private Duration slowestSync = Duration.ofMillis(2);
    private boolean holdingSyncs;
    private boolean diskFailing;
    private boolean diskReplaced;
    private boolean stopping;
    private Runnable onStart = () -> {};
    private Runnable onCrash = () -> {};

    SimDaemon(SimWorld world, String kind, int id) {
        this.world = world;
        this.id = id;
        this.name = kind + "." + id;
        this.pieces = new MemoryPieceIndex(
                opened -> world.schedule(Duration.ofMillis(world.random().nextInt(1, 300)), opened));
    }

    /** The first start. The factory opens the {@link #disk} with the scheduler that it is given. */
    void launch(Schema schema, BiFunction<Env, Consumer<Runnable>, Node> factory, Runnable onStart, Runnable onCrash) {
        this.onStart = onStart;
        this.onCrash = onCrash;
        world.start(name, address(), Role.DAEMON, schema, env -> factory.apply(env, this::scheduleSync));
    }

    public int id() {
        return id;
    }

    public String name() {
        return name;
    }

    public SimProcess<?> process() {
        return world.process(name);
    }

    public MemoryDisk disk() {
        return disk;
    }

    /** An OSD's piece index. It is kept even when the disk is wiped, as the stalest index there can be. */
    public MemoryPieceIndex pieces() {
        return pieces;
    }

    /** As {@code kill -9}: peers are told at once. Any part of the unsynced writes may be lost. */
    public void kill() {
        crash(true, () -> disk.crash(world.random()));
    }

    /** Peers hear nothing. Any part of the unsynced writes may be lost. */
    public void cutPower() {
        crash(false, () -> disk.crash(world.random()));
    }

    /** The worst power cut. */
    public void crashLosingUnsyncedWrites() {
        crash(false, disk::crashLosingUnsynced);
    }

    /** Stops an OSD on purpose: it hands its PGs over first. */
    public void stop() {
        SimProcess<?> process = process();
        if (process.isRunning() && process.node() instanceof OsdNode osd) {
            stopping = true;
            process.execute(() -> osd.stop(() -> process.schedule(Duration.ofMillis(20), this::kill)));
        }
    }

    /** Kills it and gives it a blank disk. */
    public void wipe() {
        kill();
        disk.wipe();
        diskReplaced = true;
        world.note(name, "gets a blank disk");
    }

    /** An atomic copy of its disk, as a crash at this instant could leave it. */
    public MemoryDisk snapshot() {
        return world.random().nextBoolean() ? disk.copy() : disk.durableCopy();
    }

    /** Kills it and gives it another disk. Returns the one that it had. */
    public MemoryDisk mount(MemoryDisk other) {
        kill();
        MemoryDisk before = disk;
        disk = other;
        diskReplaced = true;
        world.note(name, "gets another disk");
        return before;
    }

    /** Starts it if it is down. One that is still stopping is killed first, as a service manager would. */
    public void restart() {
        if (stopping) {
            kill();
        }
        if (!process().isRunning()) {
            onStart.run();
            process().restart();
        }
    }

    public void freeze() {
        process().freeze();
    }

    public void thaw() {
        process().thaw();
    }

    /** No sync completes until {@link #releaseSyncs} or a crash. */
    public void holdSyncs() {
        holdingSyncs = true;
        world.note(name, "has a stalled disk");
    }

    public void releaseSyncs() {
        holdingSyncs = false;
        List<Runnable> held = List.copyOf(heldSyncs);
        heldSyncs.clear();
        held.forEach(this::scheduleSync);
    }

    /** The next write or sync fails, which must stop the process. */
    public void failDisk(boolean atSync) {
        if (process().isRunning()) {
            diskFailing = true;
            disk.failSyncs(atSync);
            disk.failWrites(!atSync);
            world.note(name, "has a failing disk");
        }
    }

    void repairDisk() {
        disk.failSyncs(false);
        disk.failWrites(false);
        disk.congest(false);
        releaseSyncs();
    }

    /** Its process has died of an exception, which only a failing disk excuses. */
    void onFailure(RuntimeException cause) {
        if (!diskFailing || !(cause instanceof StorageException)) {
            throw new IllegalStateException(name + " died: " + cause, cause);
        }
        afterCrash(() -> disk.crash(world.random()));
    }

    void setSlowestSync(Duration slowest) {
        slowestSync = slowest;
    }

    boolean hadDiskReplaced() {
        return diskReplaced;
    }

    Address address() {
        return new Address(name, 1);
    }

    @Override
    public String toString() {
        return name;
    }

    private void crash(boolean hint, Runnable loss) {
        if (process().isRunning()) {
            process().crash(hint);
            afterCrash(loss);
        }
    }

    private void afterCrash(Runnable loss) {
        loss.run();
        pieces.close();
        heldSyncs.clear();
        repairDisk();
        diskFailing = false;
        stopping = false;
        onCrash.run();
    }

    // The disk works on while its process is frozen.
    private void scheduleSync(Runnable completion) {
        world.schedule(Duration.ofNanos(world.random().nextLong(MIN_SYNC_NS, slowestSync.toNanos())), () -> {
            if (holdingSyncs) {
                heldSyncs.add(completion);
            } else {
                completion.run();
                process().wake();
            }
        });
    }
}

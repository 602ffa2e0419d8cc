package io.nacre.simulation;

import io.nacre.fakes.SimProcess;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.Result;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that work on a few dozen names, a few of them hot, in bursts. Every value written is unique. */
final class Workload {
    private static final int NAMES = 32;
    private static final int HOT_NAMES = 3;
    private static final int MAX_OPEN_PER_CLIENT = 4;
    private static final int MAX_OPERATIONS = 900;
    private static final int CHUNK = PoolSettings.MIN_CHUNK_SIZE;
    private static final Duration PRESS_PAUSE = Duration.ofMillis(250);
    private static final int[] TIMEOUT_SECONDS = {2, 8, 30};
    private static final int[] FRAGMENT_BYTES = {1000, 3000, CHUNK, 6000, 3 * CHUNK};

    private static final int UNIQUE_BYTES = 100;
    private static final byte[] COMMON = new byte[5 * CHUNK];

    static {
        new SplittableRandom(0).nextBytes(COMMON);
    }

    private static final class Worker {
        final SimClient client;
        int open;

        Worker(SimClient client) {
            this.client = client;
        }
    }

    final List<String> names = IntStream.range(0, NAMES)
            .mapToObj(i -> (i % 2 == 0 ? "a/" : "é/") + i)
            .toList();

    private final SimCluster cluster;
    private final RandomGenerator random;
    private final List<Worker> writers = new ArrayList<>();
    private final Worker reader;
    private final Worker extra;
    private final Map<String, Version> lastSeen = new HashMap<>();
    private final int largePercent;
    private long values;
    private int operations;
    private int chasers;
    private boolean stopped;

    Workload(SimCluster cluster) {
        this.cluster = cluster;
        random = cluster.world().random();
        largePercent = List.of(0, 10, 20, 60).get(random.nextInt(4));
        for (int i = 0; i < 2; i++) {
            Duration timeout = Duration.ofSeconds(TIMEOUT_SECONDS[random.nextInt(TIMEOUT_SECONDS.length)]);
            writers.add(new Worker(
                    cluster.addClient("client." + i, timeout, FRAGMENT_BYTES[random.nextInt(FRAGMENT_BYTES.length)])));
        }
        extra = new Worker(cluster.client());
        reader = new Worker(cluster.addClient("reader", Duration.ofSeconds(4)));
    }

    /** Fills some of the names, and then goes on by itself. */
    void start() {
        int filled = random.nextInt(NAMES + 1);
        names.subList(0, filled).stream()
                .map(name -> cluster.client().submit(name, new Action.Put(value(), "", null)))
                .toList()
                .forEach(SimOperation::awaitSuccess);
        tick();
    }

    void stop() {
        stopped = true;
    }

    boolean isIdle() {
        return reader.open == 0 && extra.open == 0 && writers.stream().allMatch(writer -> writer.open == 0);
    }

    List<SimProcess<?>> processes() {
        return Stream.concat(writers.stream(), Stream.of(reader))
                .<SimProcess<?>>map(worker -> worker.client.process())
                .toList();
    }

    /** A client that only reads, so that no stuck write holds up its reads. */
    SimProcess<?> reader() {
        return reader.client.process();
    }

    /** For a while, the reader follows every acknowledged write with a read: the one that a deposed primary gets wrong. */
    void chaseWrites(Duration duration) {
        chasers++;
        cluster.world().schedule(duration, () -> chasers--);
    }

    /** Has every writer run a few operations back to back, now. Recovery takes milliseconds, and this races with it. */
    void burst() {
        writers.forEach(writer -> chain(writer, random.nextInt(1, 6)));
    }

    void read(String name) {
        if (admit(reader)) {
            reader.client.get(name).whenDone(read -> reader.open--);
        }
    }

    /** Has some writer append, and returns that writer. */
    SimProcess<?> append(String name) {
        Worker writer = writers.get(random.nextInt(writers.size()));
        if (admit(writer)) {
            writer.client.submit(name, new Action.Append(value(), null)).whenDone(result -> writer.open--);
        }
        return writer.client.process();
    }

    /** Appends back to back. Each result shows what the object held before. */
    void flood(String name, int appends) {
        if (appends > 0 && admit(extra)) {
            extra.client.append(name, ++values + ";").whenDone(result -> {
                extra.open--;
                flood(name, appends - 1);
            });
        }
    }

    /** For a while, overwrites an object a few times a second, and has the reader follow each write. */
    void press(String name, Duration duration) {
        if (duration.isNegative() || !admit(extra)) {
            return;
        }
        long endNs = cluster.world().nowNs() + duration.toNanos();
        extra.client.put(name, ++values + ";").whenDone(result -> {
            extra.open--;
            read(name);
            cluster.world()
                    .schedule(
                            PRESS_PAUSE,
                            () -> press(
                                    name,
                                    Duration.ofNanos(endNs - cluster.world().nowNs())));
        });
    }

    private void tick() {
        if (!stopped) {
            chain(writers.get(random.nextInt(writers.size())), random.nextInt(1, 5));
            cluster.world().schedule(Duration.ofMillis(random.nextInt(600)), this::tick);
        }
    }

    private void chain(Worker writer, int length) {
        if (length == 0 || !admit(writer)) {
            return;
        }
        String name = names.get(random.nextInt(random.nextBoolean() ? HOT_NAMES : NAMES));
        next(writer.client, name).whenDone(result -> {
            writer.open--;
            if (result instanceof Result.Seen seen) {
                lastSeen.put(name, seen.version());
            } else if (result instanceof Result.Applied applied) {
                lastSeen.put(name, applied.version());
                if (chasers > 0 || random.nextInt(8) == 0) {
                    read(name);
                }
            }
            chain(writer, length - 1);
        });
    }

    private boolean admit(Worker worker) {
        if (stopped || worker.open == MAX_OPEN_PER_CLIENT || operations == MAX_OPERATIONS) {
            return false;
        }
        worker.open++;
        operations++;
        return true;
    }

    private SimOperation next(SimClient client, String name) {
        int draw = random.nextInt(100);
        if (draw < 2) {
            return client.list(random.nextBoolean() ? "" : "a/", names);
        }
        if (draw < 4) {
            return client.checksum(name, position());
        }
        if (draw < 8) {
            return client.getSlowly(name, Duration.ofMillis(random.nextInt(150)));
        }
        return client.submit(name, draw < 24 ? read() : write(name));
    }

    private Action read() {
        return switch (random.nextInt(4)) {
            case 0 -> Action.Read.STAT;
            case 1 -> new Action.Read(position(), 1 + position());
            default -> Action.Read.WHOLE;
        };
    }

    private Action write(String name) {
        Version condition = random.nextInt(6) > 0 ? null : lastSeen.getOrDefault(name, Version.ZERO);
        return switch (random.nextInt(12)) {
            case 0, 1 -> new Action.Remove(condition);
            case 2, 3, 4 -> new Action.Append(value(), condition);
            case 5, 6 -> new Action.Write(position(), value(), condition);
            case 7 ->
                random.nextBoolean()
                        ? new Action.Truncate(position(), condition)
                        : new Action.SetMetadata("m" + ++values, condition);
            default -> new Action.Put(value(), random.nextBoolean() ? "" : "m" + ++values, condition);
        };
    }

    /** Often on a chunk's edge, or next to it. */
    private int position() {
        if (random.nextInt(100) >= 2 * largePercent) {
            return random.nextInt(64);
        }
        return random.nextBoolean() ? random.nextInt(4 * CHUNK) : random.nextInt(1, 4) * CHUNK + random.nextInt(-1, 2);
    }

    private byte[] value() {
        byte[] bytes = new byte
                [random.nextInt(100) < largePercent
                        ? random.nextInt(random.nextInt(3) == 0 ? 2 * UNIQUE_BYTES : CHUNK, 4 * CHUNK)
                        : random.nextInt(Long.BYTES, 64)];
        new SplittableRandom(++values).nextBytes(bytes);
        if (bytes.length > UNIQUE_BYTES && random.nextInt(4) > 0) {
            // Like an edited, shifted copy of the others, so that hash challenges find pieces.
            int edit = random.nextInt(bytes.length - UNIQUE_BYTES);
            int shift = random.nextInt(CHUNK / 8);
            System.arraycopy(COMMON, shift, bytes, 0, edit);
            System.arraycopy(COMMON, shift + edit, bytes, edit + UNIQUE_BYTES, bytes.length - edit - UNIQUE_BYTES);
            byte[] colliding = CollidingPieces.PIECES.get(random.nextInt(2));
            System.arraycopy(colliding, 0, bytes, 0, Math.min(edit, colliding.length));
        }
        return bytes;
    }
}

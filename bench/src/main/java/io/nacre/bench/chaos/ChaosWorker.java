package io.nacre.bench.chaos;

import io.nacre.bench.chaos.RecordingClient.Name;
import io.nacre.client.NacreClient;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.object.Version;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.Result;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One thread's operations, on names that it shares with the others. It pauses, since the history stays in memory. */
final class ChaosWorker implements Runnable {
    private static final int CHUNK = PoolSettings.MIN_CHUNK_SIZE;
    private static final int NAMES = 96;
    private static final int HOT_NAMES = 4;
    private static final int MAX_PAUSE_MILLIS = 40;

    private final String who;
    private final NacreClient client;
    private final RecordingClient recorder;
    private final List<String> pools;
    private final RandomGenerator random;
    private final Map<Name, Version> lastSeen = new HashMap<>();
    private final ChaosScale scale;
    /** Written again and again, to keep the history small. The first is too long for one request, so it is staged. */
    private final List<byte[]> large;

    ChaosWorker(
            String who,
            NacreClient client,
            RecordingClient recorder,
            List<String> pools,
            ChaosScale scale,
            RandomGenerator random) {
        this.scale = scale;
        this.who = who;
        this.client = client;
        this.recorder = recorder;
        this.pools = pools;
        this.random = random;
        int most = scale.largeBytes();
        large = List.of(
                bytes((most - random.nextInt(most / 8)) | 1),
                bytes(most - random.nextInt(most / 2)),
                bytes(1 + random.nextInt(most / 2)),
                bytes(1 + random.nextInt(most / 16)));
    }

    /** Every name that a worker may touch in a pool. */
    static List<String> names(ChaosScale scale) {
        return Stream.concat(
                        IntStream.range(0, NAMES).mapToObj(ChaosWorker::name),
                        IntStream.range(0, scale.largeNames()).mapToObj(ChaosWorker::largeName))
                .toList();
    }

    private static String name(int index) {
        return "object/" + index;
    }

    private static String largeName(int index) {
        return "large/" + index;
    }

    @Override
    public void run() {
        BackgroundThreads.sleep(random.nextInt(MAX_PAUSE_MILLIS));
        String pool = pools.get(random.nextInt(pools.size()));
        if (random.nextInt(scale.largeOneIn()) == 0) {
            recorder.run(who, client, new Name(pool, largeName(random.nextInt(scale.largeNames()))), largeAction());
            return;
        }
        Name name = new Name(pool, name(random.nextInt(random.nextBoolean() ? HOT_NAMES : NAMES)));
        Result result = recorder.run(who, client, name, random.nextInt(3) == 0 ? read() : write(name));
        if (result instanceof Result.Seen seen) {
            lastSeen.put(name, seen.version());
        } else if (result instanceof Result.Applied applied) {
            lastSeen.put(name, applied.version());
        }
    }

    private Action largeAction() {
        byte[] data = large.get(random.nextInt(large.size()));
        int position = random.nextInt(scale.largeBytes());
        return switch (random.nextInt(12)) {
            case 0, 1, 2, 3 -> new Action.Put(data, tag(), null);
            case 4 -> new Action.Append(data, null);
            case 5 -> new Action.Write(position, data, null);
            case 6 -> new Action.Write(position, value(), null);
            case 7 -> random.nextBoolean() ? new Action.Truncate(position, null) : new Action.Remove(null);
            case 8 -> new Action.Read(position, data.length);
            default -> Action.Read.WHOLE;
        };
    }

    private Action read() {
        return switch (random.nextInt(5)) {
            case 0 -> Action.Read.STAT;
            case 1 -> new Action.Read(position(), 1 + position());
            default -> Action.Read.WHOLE;
        };
    }

    private Action write(Name name) {
        Version condition = random.nextInt(5) == 0 ? lastSeen.getOrDefault(name, Version.ZERO) : null;
        int draw = random.nextInt(100);
        if (draw < 35) {
            return new Action.Put(value(), tag(), condition);
        } else if (draw < 60) {
            return new Action.Append(value(), condition);
        } else if (draw < 80) {
            return new Action.Write(position(), value(), condition);
        } else if (draw < 90) {
            return new Action.Remove(condition);
        }
        return draw < 95 ? new Action.Truncate(position(), condition) : new Action.SetMetadata(tag(), condition);
    }

    private int position() {
        return random.nextInt(random.nextInt(4) == 0 ? 3 * CHUNK : 200);
    }

    private String tag() {
        return Integer.toHexString(random.nextInt());
    }

    private byte[] value() {
        return bytes(random.nextInt(10) == 0 ? random.nextInt(CHUNK, 5 * CHUNK) : random.nextInt(8, 200));
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}

package io.nacre.simulation;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.Checksums;
import io.nacre.client.internal.node.ClientNode;
import io.nacre.client.internal.node.MemorySink;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.PoolListing;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.client.internal.node.Sink;
import io.nacre.client.internal.node.Source;
import io.nacre.client.internal.node.WriteSpec;
import io.nacre.fakes.SimProcess;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.History;
import io.nacre.simulation.history.Result;
import io.nacre.wire.Payload;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A real client node. All that it does goes into the cluster's history. */
public final class SimClient {
    private static final byte[] NOTHING = new byte[0];

    /** Otherwise an error that says that every copy is damaged fails the run. */
    boolean expectsDamage;

    private final SimCluster cluster;
    private final SimProcess<ClientNode> process;

    SimClient(SimCluster cluster, SimProcess<ClientNode> process) {
        this.cluster = cluster;
        this.process = process;
    }

    public SimProcess<ClientNode> process() {
        return process;
    }

    public SimOperation put(String name, String text) {
        return submit(name, new Action.Put(utf8(text), "", null));
    }

    public SimOperation append(String name, String text) {
        return submit(name, new Action.Append(utf8(text), null));
    }

    public SimOperation remove(String name) {
        return submit(name, new Action.Remove(null));
    }

    public SimOperation get(String name) {
        return submit(name, Action.Read.WHOLE);
    }

    /** Starts any operation. Data longer than the client's fragment goes as an upload. */
    public SimOperation submit(String name, Action action) {
        return start(name, action, (key, recorder) -> {
            if (action instanceof Action.Read read && read.length() == 0) {
                process.node().find(key, new ReadOp.Stat(name), recorder.of(found -> seen(found, 0), () -> NOTHING));
            } else if (action instanceof Action.Read read) {
                var sink = new MemorySink();
                process.node()
                        .read(
                                new ReadSpec(key, read.offset(), read.length(), null),
                                sink,
                                recorder.of(found -> seen(found, Checksums.of(sink.bytes())), sink::bytes));
            } else {
                write(
                        key,
                        action,
                        recorder.of(
                                done -> new Result.Applied(done.version(), done.size(), done.crc()), () -> NOTHING));
            }
        });
    }

    /** Gets a whole object into a sink that takes this long over each fragment. */
    public SimOperation getSlowly(String name, Duration pause) {
        var memory = new MemorySink();
        var sink = new Sink() {
            @Override
            public boolean rewindable() {
                return true;
            }

            @Override
            public void write(long position, Payload fragment, long total, Callback<Integer> done) {
                process.schedule(pause, () -> memory.write(position, fragment, total, done));
            }
        };
        return start(
                name,
                Action.Read.WHOLE,
                (key, recorder) -> process.node()
                        .read(
                                ReadSpec.whole(key),
                                sink,
                                recorder.of(found -> seen(found, Checksums.of(memory.bytes())), memory::bytes)));
    }

    /** Asks for the CRC of a prefix, which may be refused if the object is shorter. */
    SimOperation checksum(String name, int length) {
        return start(name, new Action.Read(0, length), (key, recorder) -> {
            Callback<Outcome.Found> done = recorder.of(found -> seen(found, found.partCrc()), () -> NOTHING);
            process.node()
                    .find(
                            key,
                            new ReadOp.Checksum(name, length),
                            Callback.of(
                                    done::succeed,
                                    failure -> done.fail(
                                            failure instanceof NacreException.InvalidInput
                                                    ? new NacreException.Unavailable("too short")
                                                    : failure)));
        });
    }

    /** Lists a prefix, which counts as a read of each name that the pool could hold under it. */
    SimOperation list(String prefix, List<String> universe) {
        Map<String, History.Open> reads = new LinkedHashMap<>();
        universe.stream()
                .filter(name -> name.startsWith(prefix))
                .forEach(name -> reads.put(name, cluster.history().begin(process.name(), name, Action.Read.STAT)));
        Set<String> listed = new HashSet<>();
        PoolListing.Pages pages = (names, next) -> {
            for (String name : names) {
                if (!reads.containsKey(name) || !listed.add(name)) {
                    throw new Violation("a listing names each object once", "'" + name + "' under '" + prefix + "'");
                }
            }
            next.succeed(names.size());
        };
        var attempt = new SimOperation(cluster);
        process.execute(() -> process.node()
                .list(
                        SimCluster.POOL,
                        prefix,
                        pages,
                        Callback.of(
                                count -> {
                                    reads.forEach((name, read) -> read.end(
                                            listed.contains(name) ? Result.Plain.LISTED : Result.Plain.MISSING));
                                    cluster.coverage.count("result: listed");
                                    attempt.end(Result.Plain.LISTED, NOTHING, null);
                                },
                                failure -> attempt.end(Result.of(Action.Read.STAT, failure), NOTHING, failure))));
        return attempt;
    }

    private void write(ObjectKey key, Action action, Callback<WriteResult> done) {
        ClientNode node = process.node();
        Version condition = action.condition();
        if (action instanceof Action.Put put) {
            node.write(
                    new WriteSpec(key, WriteOp.REPLACE, utf8(put.metadata()), condition), Source.of(put.data()), done);
        } else if (action instanceof Action.Append append) {
            node.write(new WriteSpec(key, WriteOp.APPEND, NOTHING, condition), Source.of(append.data()), done);
        } else if (action instanceof Action.Write write) {
            node.write(new WriteSpec(key, write.offset(), NOTHING, condition), Source.of(write.data()), done);
        } else if (action instanceof Action.Truncate truncate) {
            node.change(key, new WriteOp.Truncate(truncate.size(), condition), done);
        } else if (action instanceof Action.SetMetadata set) {
            node.change(key, new WriteOp.SetMetadata(utf8(set.metadata()), condition), done);
        } else {
            node.change(key, new WriteOp.Remove(condition), done);
        }
    }

    private SimOperation start(String name, Action action, BiConsumer<ObjectKey, Recorder> operation) {
        var attempt = new SimOperation(cluster);
        var recorder =
                new Recorder(action, cluster.history().begin(process.name(), name, action), attempt, expectsDamage);
        attempt.whenDone(result -> cluster.coverage.count("result: "
                + (result instanceof Result.Plain plain
                        ? Coverage.words(plain)
                        : result instanceof Result.Seen ? "read" : "written")));
        process.execute(() -> operation.accept(ObjectKey.of(SimCluster.POOL, name), recorder));
        return attempt;
    }

    private record Recorder(Action action, History.Open open, SimOperation attempt, boolean expectsDamage) {
        <T> Callback<T> of(Function<T, Result> result, Supplier<byte[]> bytes) {
            return Callback.of(
                    value -> end(result.apply(value), bytes.get(), null),
                    failure -> end(
                            expectsDamage && failure instanceof NacreException.Damaged
                                    ? Result.Plain.NO_EFFECT
                                    : Result.of(action, failure),
                            NOTHING,
                            failure));
        }

        private void end(Result result, byte[] bytes, @Nullable NacreException failure) {
            open.end(result);
            attempt.end(result, bytes, failure);
        }
    }

    private static Result seen(Outcome.Found found, int partCrc) {
        return new Result.Seen(
                found.version(),
                found.size(),
                found.crc(),
                new String(found.metadata(), StandardCharsets.UTF_8),
                partCrc);
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}

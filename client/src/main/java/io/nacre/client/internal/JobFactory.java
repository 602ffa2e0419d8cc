package io.nacre.client.internal;

import io.nacre.client.Content;
import io.nacre.client.Destination;
import io.nacre.client.NacreException;
import io.nacre.client.ObjectData;
import io.nacre.client.ObjectInfo;
import io.nacre.client.Receipt;
import io.nacre.client.internal.node.Callback;
import io.nacre.client.internal.node.ClientTuning;
import io.nacre.client.internal.node.MemorySink;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.PoolListing;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.client.internal.node.Sink;
import io.nacre.client.internal.node.Utf8;
import io.nacre.client.internal.node.WriteSpec;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Payload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Turns the API's arguments into jobs, on the caller's thread. Bad input throws {@link NacreException}. */
public final class JobFactory {
    private static final int FRAGMENT = ClientTuning.DEFAULT_FRAGMENT_BYTES;
    private static final int READ_CHARGE = FRAGMENT / 4;
    private static final int MAX_SOURCES = 1024;

    private final Executor workers;
    private final Executor agent;
    private final TransferWatcher watcher;
    private final Runnable onPage;
    private final CallerResourceGuard guard;

    /** For one call, whose guard this is. */
    JobFactory(Executor workers, Executor agent, TransferWatcher watcher, Runnable onPage, CallerResourceGuard guard) {
        this.onPage = onPage;
        this.workers = workers;
        this.agent = agent;
        this.watcher = watcher;
        this.guard = guard;
    }

    public ClientJob<Receipt> write(WriteSpec spec, Content content) {
        ClientJob<WriteResult> job;
        if (content instanceof Content.OfBytes array) {
            job = new ClientJob<>(
                    true,
                    array.bytes().length,
                    null,
                    (node, done) -> node.write(spec, watcher.watch(guard.over(array.bytes())), done));
        } else if (content instanceof Content.OfFile file) {
            var source = new FileSource(io("read " + file.file()), file.file());
            long bytes = source.length() == 0
                    ? FRAGMENT
                    : Math.max(READ_CHARGE, Math.min(Limits.MAX_PAYLOAD_BYTES, source.length()));
            job = new ClientJob<>(true, bytes, source, (node, done) -> node.write(spec, watcher.watch(source), done));
        } else {
            var source = new StreamSource(io("read the input"), guard, ((Content.OfStream) content).stream());
            job = new ClientJob<>(true, FRAGMENT, null, (node, done) -> node.write(spec, watcher.watch(source), done));
        }
        return job.map(Conversions::receipt);
    }

    public ClientJob<Receipt> change(ObjectKey key, WriteOp op) {
        return ClientJob.<WriteResult>changing((node, done) -> node.change(key, op, done))
                .map(Conversions::receipt);
    }

    public ClientJob<Receipt> concat(WriteSpec target, List<String> sources) {
        if (sources.isEmpty() || sources.size() > MAX_SOURCES) {
            throw new NacreException.InvalidInput(
                    "concat joins 1 to " + MAX_SOURCES + " objects, not " + sources.size());
        }
        List<ObjectKey> keys = sources.stream()
                .map(name -> ObjectKey.of(target.key().pool(), name))
                .toList();
        return new ClientJob<WriteResult>(
                        true, 2 * FRAGMENT, null, (node, done) -> node.concat(target, keys, watcher::watch, done))
                .map(Conversions::receipt);
    }

    public ClientJob<ObjectData> get(ReadSpec spec) {
        var sink = new MemorySink();
        return read(spec, sink, null).map(info -> new ObjectData(info, sink.bytes()));
    }

    public ClientJob<ObjectInfo> get(ReadSpec spec, Destination destination) {
        if (destination instanceof Destination.ToFile file) {
            return download(spec, file.file(), true);
        }
        return read(spec, new StreamSink(io("write the output"), ((Destination.ToStream) destination).stream()), null);
    }

    ClientJob<ObjectInfo> download(ReadSpec spec, Path file, boolean syncDirectory) {
        var sink = new FileSink(io("write " + file), guard, file, syncDirectory);
        return read(spec, sink, sink);
    }

    public ClientJob<Outcome.Found> find(ObjectKey key, ReadOp op) {
        return ClientJob.reading((node, done) -> node.find(key, op, done));
    }

    public ClientJob<Integer> crc32(ReadSpec spec, boolean exactLength) {
        var crc = new CRC32();
        Sink sink = new Sink() {
            @Override
            public boolean rewindable() {
                return true;
            }

            @Override
            public void write(long position, Payload fragment, long total, Callback<Integer> done) {
                if (position == 0) {
                    crc.reset();
                }
                crc.update(fragment.asBuffer());
                if (exactLength && total < spec.length()) {
                    done.fail(pastEnd(spec.key(), total));
                } else {
                    done.succeed(fragment.length());
                }
            }
        };
        return read(spec, sink, null).map(info -> (int) crc.getValue());
    }

    public ClientJob<Integer> crc32c(ObjectKey key, long length) {
        return find(key, new ReadOp.Checksum(key.name(), length)).map(found -> {
            if (found.size() < length) {
                throw pastEnd(key, found.size());
            }
            return found.partCrc();
        });
    }

    public ClientJob<Long> list(String pool, String prefix, Consumer<String> visitor) {
        if (Utf8.encode(prefix, "a prefix").length > Limits.MAX_NAME_BYTES) {
            throw new NacreException.InvalidInput(
                    "a prefix takes at most " + Limits.MAX_NAME_BYTES + " bytes of UTF-8");
        }
        SerialIoExecutor visits = io("go on with the listing");
        PoolListing.Pages pages = (names, done) -> visits.run(
                () -> {
                    for (String name : names) {
                        guard.require();
                        visitor.accept(name);
                    }
                    onPage.run();
                    return names.size();
                },
                done);
        return new ClientJob<>(false, READ_CHARGE, null, (node, done) -> node.list(pool, prefix, pages, done));
    }

    public ClientJob<List<String>> list(String pool, String prefix) {
        List<String> names = new ArrayList<>();
        ClientJob<Long> listing = list(pool, prefix, names::add);
        SerialIoExecutor.Step<List<String>> sort = () -> {
            Collections.sort(names);
            return names;
        };
        return new ClientJob<>(
                false,
                READ_CHARGE,
                null,
                (node, done) -> listing.start()
                        .accept(node, done.after(count -> io("sort the listing").run(sort, done))));
    }

    private ClientJob<ObjectInfo> read(ReadSpec spec, Sink sink, java.io.@Nullable Closeable resource) {
        return new ClientJob<Outcome.Found>(
                        false,
                        Math.min(READ_CHARGE, spec.length()),
                        resource,
                        (node, done) -> node.read(spec, watcher.watch(sink), done))
                .map(found -> Conversions.info(spec.key().name(), found));
    }

    private SerialIoExecutor io(String subject) {
        return new SerialIoExecutor(workers, agent, guard, subject);
    }

    private static NacreException pastEnd(ObjectKey key, long size) {
        return new NacreException.InvalidInput(key + " has only " + size + " bytes; ask for a shorter prefix");
    }
}

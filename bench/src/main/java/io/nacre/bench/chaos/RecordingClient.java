package io.nacre.bench.chaos;

import io.nacre.client.Content;
import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import io.nacre.client.ObjectData;
import io.nacre.client.ObjectInfo;
import io.nacre.client.ObjectVersion;
import io.nacre.client.ReadOptions;
import io.nacre.client.Receipt;
import io.nacre.client.WriteOptions;
import io.nacre.client.internal.node.ClientTuning;
import io.nacre.protocol.object.Version;
import io.nacre.simulation.history.Action;
import io.nacre.simulation.history.History;
import io.nacre.simulation.history.Result;
import io.nacre.tools.cli.Text;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/** Runs actions through the public API, and records each with its result. Any thread may call. */
final class RecordingClient {
    private static final String WRITTEN = "written";
    private static final String METADATA_KEY = "tag";

    /** An object. */
    record Name(String pool, String name) {
        @Override
        public String toString() {
            return pool + "/" + name;
        }
    }

    private final long startNanos = System.nanoTime();
    private final History history = new History(() -> System.nanoTime() - startNanos);
    private final Map<String, Long> outcomes = new TreeMap<>();

    Result run(String who, NacreClient client, Name name, Action action) {
        History.Open open = history.begin(who, name.toString(), action);
        Result result;
        try {
            result = action instanceof Action.Read read ? read(client, name, read) : write(client, name, action);
        } catch (NacreException e) {
            result = Result.of(action, e);
        }
        open.end(result);
        count(
                result instanceof Result.Plain plain
                        ? Text.word(plain)
                        : action instanceof Action.Read ? "read" : WRITTEN);
        return result;
    }

    /** Reads an object while nothing writes. The history vouches for the answer. */
    Optional<ObjectData> settle(NacreClient client, Name name) {
        History.Open open = history.begin("final", name.toString(), Action.Read.WHOLE);
        try {
            ObjectData data = client.get(name.pool(), name.name(), ReadOptions.WHOLE);
            open.end(seen(data));
            return Optional.of(data);
        } catch (NacreException.NoSuchObject e) {
            open.end(Result.Plain.MISSING);
            return Optional.empty();
        }
    }

    List<String> violations() {
        return history.violations();
    }

    synchronized Map<String, Long> outcomes() {
        return new TreeMap<>(outcomes);
    }

    synchronized long written() {
        return outcomes.getOrDefault(WRITTEN, 0L);
    }

    private synchronized void count(String outcome) {
        outcomes.merge(outcome, 1L, Long::sum);
    }

    private static Result read(NacreClient client, Name name, Action.Read read) {
        return seen(
                read.length() == 0
                        ? new ObjectData(client.stat(name.pool(), name.name()), new byte[0])
                        : client.get(name.pool(), name.name(), ReadOptions.WHOLE.range(read.offset(), read.length())));
    }

    private static Result seen(ObjectData data) {
        CRC32C crc = new CRC32C();
        crc.update(data.bytes());
        ObjectInfo info = data.info();
        return new Result.Seen(
                version(info.version()),
                info.size(),
                info.crc32c(),
                info.metadata().getOrDefault(METADATA_KEY, ""),
                (int) crc.getValue());
    }

    private static Result write(NacreClient client, Name object, Action action) {
        Version condition = action.condition();
        WriteOptions options = condition == null
                ? WriteOptions.NONE
                : WriteOptions.NONE.ifVersion(new ObjectVersion(condition.interval(), condition.counter()));
        String pool = object.pool();
        String name = object.name();
        Receipt receipt;
        if (action instanceof Action.Put put) {
            receipt = client.put(pool, name, content(put.data()), tagged(options, put.metadata()));
        } else if (action instanceof Action.Append append) {
            receipt = client.append(pool, name, content(append.data()), options);
        } else if (action instanceof Action.Write write) {
            receipt = client.write(pool, name, write.offset(), content(write.data()), options);
        } else if (action instanceof Action.Truncate truncate) {
            receipt = client.truncate(pool, name, truncate.size(), options);
        } else if (action instanceof Action.SetMetadata set) {
            receipt = client.setMetadata(pool, name, tagged(options, set.metadata()));
        } else {
            receipt = client.remove(pool, name, options);
        }
        return new Result.Applied(version(receipt.version()), receipt.size(), receipt.crc32c());
    }

    /** A long array of odd length goes as a stream, which is staged even where the array would be one request. */
    private static Content content(byte[] data) {
        return data.length > ClientTuning.DEFAULT_FRAGMENT_BYTES && data.length % 2 == 1
                ? Content.of(new ByteArrayInputStream(data))
                : Content.of(data);
    }

    private static WriteOptions tagged(WriteOptions options, String tag) {
        return tag.isEmpty() ? options : options.withMetadata(Map.of(METADATA_KEY, tag));
    }

    static Version version(ObjectVersion version) {
        return new Version(version.interval(), version.counter());
    }
}

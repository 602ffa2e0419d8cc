package io.nacre.client;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.ClientHost;
import io.nacre.client.internal.Conversions;
import io.nacre.client.internal.JobRunner;
import io.nacre.client.internal.MetadataCodec;
import io.nacre.client.internal.config.Addresses;
import io.nacre.client.internal.config.ClusterConfig;
import io.nacre.client.internal.config.ConfigFile;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.WriteOp;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * A connection to a cluster, with blocking operations; {@link #async} has the same ones as futures. It is safe for any
 * number of threads, and costly to open, so share one.
 *
 * <pre>{@code
 * try (var client = NacreClient.connect(Path.of(".nacre"))) {
 *     client.put("photos", "cat.jpg", Content.of(Path.of("cat.jpg")), WriteOptions.NONE);
 *     byte[] bytes = client.get("photos", "cat.jpg");
 * }
 * }</pre>
 *
 * <p>Operations on an object are linearizable, and retry through failovers by themselves; a write applies at most once.
 * Each fails with a {@link NacreException}, and only {@link NacreException.OutcomeUnknown} leaves a write in doubt.
 * An interrupt ends a call at once, with that or {@link NacreException.Unavailable}.
 * A name is 1 to 1,024 bytes of UTF-8, and an object holds up to 64 GiB.
 */
public final class NacreClient implements AutoCloseable {
    /** The longest wait without progress, unless another is given. It does not bound a transfer that moves. */
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    static {
        Admin.register(client -> client.runner);
    }

    private final JobRunner runner;

    private NacreClient(JobRunner runner) {
        this.runner = runner;
    }

    /** Opens a client for the cluster directory with {@code nacre.toml} and the key. It does not wait for the cluster. */
    public static NacreClient connect(Path clusterDir) {
        return connect(clusterDir, DEFAULT_TIMEOUT);
    }

    /** The same, with a time-out. */
    public static NacreClient connect(Path clusterDir, Duration timeout) {
        ClusterConfig config = ConfigFile.read(clusterDir);
        return new NacreClient(ClientHost.connect(
                config.clusterId(), config.monitors(), clusterDir.resolve(config.keyFile()), timeout));
    }

    /**
     * Opens a client without a cluster directory.
     *
     * @param clusterId 16 hex digits, as in {@code nacre.toml}
     * @param monitors one or more, each as {@code HOST:PORT}
     */
    public static NacreClient connect(String clusterId, List<String> monitors, Path keyFile, Duration timeout) {
        return new NacreClient(ClientHost.connect(
                ConfigFile.clusterId(clusterId),
                monitors.stream().map(Addresses::parse).toList(),
                keyFile,
                timeout));
    }

    /** The same operations as futures, over the same connections. */
    public AsyncNacreClient async() {
        return new AsyncNacreClient(runner);
    }

    /** Replaces or creates an object. The array must not change until the write has ended. */
    public Receipt put(String pool, String name, byte[] bytes) {
        return put(pool, name, Content.of(bytes), WriteOptions.NONE);
    }

    /** Replaces or creates an object and its metadata, atomically at any size. */
    public Receipt put(String pool, String name, Content content, WriteOptions options) {
        return runner.run(jobs -> jobs.write(Conversions.writeSpec(pool, name, WriteOp.REPLACE, options), content));
    }

    /** Adds bytes at an object's end, creating it if it is missing. */
    public Receipt append(String pool, String name, byte[] bytes) {
        return append(pool, name, Content.of(bytes), WriteOptions.NONE);
    }

    /** Adds content at an object's end, atomically at any size, creating it if it is missing. */
    public Receipt append(String pool, String name, Content content, WriteOptions options) {
        return runner.run(jobs -> jobs.write(Conversions.writeSpec(pool, name, WriteOp.APPEND, options), content));
    }

    /** Overwrites part of an object atomically. A missing object is created, and a gap fills with zeros. */
    public Receipt write(String pool, String name, long offset, Content content, WriteOptions options) {
        return runner.run(jobs -> jobs.write(
                Conversions.writeSpec(pool, name, Conversions.position("the offset", offset), options), content));
    }

    /** Cuts an object, or extends it with zeros. */
    public Receipt truncate(String pool, String name, long size, WriteOptions options) {
        return runner.run(jobs -> jobs.change(
                ObjectKey.of(pool, name),
                new WriteOp.Truncate(Conversions.position("the size", size), Conversions.condition(options))));
    }

    /** Replaces all of an object's metadata by that of the options, and keeps its bytes. */
    public Receipt setMetadata(String pool, String name, WriteOptions options) {
        return runner.run(jobs -> jobs.change(
                ObjectKey.of(pool, name),
                new WriteOp.SetMetadata(
                        MetadataCodec.encode(options.metadata()), Conversions.version(options.condition()))));
    }

    /**
     * Replaces an object by 1 to 1,024 objects of its pool, joined; it may be one of them. The bytes pass through this
     * client, and are checked against the composed checksums of the sources before the write commits.
     */
    public Receipt concat(String pool, String name, List<String> sources, WriteOptions options) {
        return runner.run(jobs -> jobs.concat(Conversions.writeSpec(pool, name, WriteOp.REPLACE, options), sources));
    }

    /** Removes an object, or fails with {@link NacreException.NoSuchObject}. */
    public Receipt remove(String pool, String name) {
        return remove(pool, name, WriteOptions.NONE);
    }

    /** Removes an object on a condition. */
    public Receipt remove(String pool, String name, WriteOptions options) {
        return runner.run(
                jobs -> jobs.change(ObjectKey.of(pool, name), new WriteOp.Remove(Conversions.condition(options))));
    }

    /** Reads a whole object into memory. */
    public byte[] get(String pool, String name) {
        return runner.run(
                jobs -> jobs.get(ReadSpec.whole(ObjectKey.of(pool, name))).map(ObjectData::bytes));
    }

    /** Reads a range of one version into memory. */
    public ObjectData get(String pool, String name, ReadOptions options) {
        return runner.run(jobs -> jobs.get(Conversions.readSpec(pool, name, options)));
    }

    /** Streams a range of one version, in bounded memory at any size. */
    public ObjectInfo get(String pool, String name, Destination destination, ReadOptions options) {
        return runner.run(jobs -> jobs.get(Conversions.readSpec(pool, name, options), destination));
    }

    /** Describes an object without reading its bytes. */
    public ObjectInfo stat(String pool, String name) {
        return runner.run(jobs ->
                jobs.find(ObjectKey.of(pool, name), new ReadOp.Stat(name)).map(found -> Conversions.info(name, found)));
    }

    /** The CRC32C of an object, without reading its bytes. */
    public int checksum(String pool, String name) {
        return runner.run(jobs ->
                jobs.find(ObjectKey.of(pool, name), new ReadOp.Stat(name)).map(Outcome.Found::crc));
    }

    /** The CRC32C of an object's first {@code length} bytes, which it must have. At most one chunk is read. */
    public int checksum(String pool, String name, long length) {
        return runner.run(jobs -> jobs.crc32c(ObjectKey.of(pool, name), Conversions.position("the length", length)));
    }

    /** An object's CRC with the polynomial of gzip. This reads all its bytes. */
    public int crc32(String pool, String name) {
        return runner.run(jobs -> jobs.crc32(ReadSpec.whole(ObjectKey.of(pool, name)), false));
    }

    /** The same for an object's first {@code length} bytes, which it must have. */
    public int crc32(String pool, String name, long length) {
        return runner.run(jobs -> jobs.crc32(
                new ReadSpec(ObjectKey.of(pool, name), 0, Conversions.position("the length", length), null), true));
    }

    /**
     * The sorted names that start with a prefix. It is no snapshot: an object that is created or removed meanwhile may
     * or may not be listed.
     */
    public List<String> list(String pool, String prefix) {
        return runner.run(jobs -> jobs.list(pool, prefix));
    }

    /**
     * The same names in bounded memory and no useful order, one at a time on a thread of the client; gives their
     * count.
     */
    public long list(String pool, String prefix, Consumer<String> visitor) {
        return runner.run(jobs -> jobs.list(pool, prefix, visitor));
    }

    /** Closes the connections at once. Operations under way fail, writes among them with an unknown outcome. */
    @Override
    public void close() {
        runner.close();
    }
}

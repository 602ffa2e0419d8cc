package io.nacre.client;

import io.nacre.client.internal.Conversions;
import io.nacre.client.internal.JobRunner;
import io.nacre.client.internal.MetadataCodec;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.WriteOp;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The operations of a {@link NacreClient} as futures, which fail with {@link NacreException}, also for bad input.
 *
 * <p>Operations on one object apply in the order submitted, one at a time; others overlap. At most 8,192 operations
 * or 64 MiB of their data are under way. Beyond that the submitting thread blocks, and its future fails with
 * {@link NacreException.Unavailable} if no operation moves within the time-out.
 *
 * <p>Futures complete in any order, and never on the thread that talks to the cluster. A callback may call the client
 * or block: it keeps a thread meanwhile, and holds up no other. Cancelling a future does not stop its operation.
 */
public final class AsyncNacreClient {
    private final JobRunner runner;

    AsyncNacreClient(JobRunner runner) {
        this.runner = runner;
    }

    /** See {@link NacreClient#put(String, String, byte[])}. */
    public CompletableFuture<Receipt> put(String pool, String name, byte[] bytes) {
        return put(pool, name, Content.of(bytes), WriteOptions.NONE);
    }

    /** See {@link NacreClient#put(String, String, Content, WriteOptions)}. */
    public CompletableFuture<Receipt> put(String pool, String name, Content content, WriteOptions options) {
        return runner.submit(jobs -> jobs.write(Conversions.writeSpec(pool, name, WriteOp.REPLACE, options), content));
    }

    /** See {@link NacreClient#append(String, String, byte[])}. */
    public CompletableFuture<Receipt> append(String pool, String name, byte[] bytes) {
        return append(pool, name, Content.of(bytes), WriteOptions.NONE);
    }

    /** See {@link NacreClient#append(String, String, Content, WriteOptions)}. */
    public CompletableFuture<Receipt> append(String pool, String name, Content content, WriteOptions options) {
        return runner.submit(jobs -> jobs.write(Conversions.writeSpec(pool, name, WriteOp.APPEND, options), content));
    }

    /** See {@link NacreClient#write(String, String, long, Content, WriteOptions)}. */
    public CompletableFuture<Receipt> write(
            String pool, String name, long offset, Content content, WriteOptions options) {
        return runner.submit(jobs -> jobs.write(
                Conversions.writeSpec(pool, name, Conversions.position("the offset", offset), options), content));
    }

    /** See {@link NacreClient#truncate(String, String, long, WriteOptions)}. */
    public CompletableFuture<Receipt> truncate(String pool, String name, long size, WriteOptions options) {
        return runner.submit(jobs -> jobs.change(
                ObjectKey.of(pool, name),
                new WriteOp.Truncate(Conversions.position("the size", size), Conversions.condition(options))));
    }

    /** See {@link NacreClient#setMetadata(String, String, WriteOptions)}. */
    public CompletableFuture<Receipt> setMetadata(String pool, String name, WriteOptions options) {
        return runner.submit(jobs -> jobs.change(
                ObjectKey.of(pool, name),
                new WriteOp.SetMetadata(
                        MetadataCodec.encode(options.metadata()), Conversions.version(options.condition()))));
    }

    /** See {@link NacreClient#concat(String, String, List, WriteOptions)}. */
    public CompletableFuture<Receipt> concat(String pool, String name, List<String> sources, WriteOptions options) {
        return runner.submit(jobs -> jobs.concat(Conversions.writeSpec(pool, name, WriteOp.REPLACE, options), sources));
    }

    /** See {@link NacreClient#remove(String, String)}. */
    public CompletableFuture<Receipt> remove(String pool, String name) {
        return remove(pool, name, WriteOptions.NONE);
    }

    /** See {@link NacreClient#remove(String, String, WriteOptions)}. */
    public CompletableFuture<Receipt> remove(String pool, String name, WriteOptions options) {
        return runner.submit(
                jobs -> jobs.change(ObjectKey.of(pool, name), new WriteOp.Remove(Conversions.condition(options))));
    }

    /** See {@link NacreClient#get(String, String)}. */
    public CompletableFuture<byte[]> get(String pool, String name) {
        return runner.submit(
                jobs -> jobs.get(ReadSpec.whole(ObjectKey.of(pool, name))).map(ObjectData::bytes));
    }

    /** See {@link NacreClient#get(String, String, ReadOptions)}. */
    public CompletableFuture<ObjectData> get(String pool, String name, ReadOptions options) {
        return runner.submit(jobs -> jobs.get(Conversions.readSpec(pool, name, options)));
    }

    /** See {@link NacreClient#get(String, String, Destination, ReadOptions)}. */
    public CompletableFuture<ObjectInfo> get(String pool, String name, Destination destination, ReadOptions options) {
        return runner.submit(jobs -> jobs.get(Conversions.readSpec(pool, name, options), destination));
    }

    /** See {@link NacreClient#stat(String, String)}. */
    public CompletableFuture<ObjectInfo> stat(String pool, String name) {
        return runner.submit(jobs ->
                jobs.find(ObjectKey.of(pool, name), new ReadOp.Stat(name)).map(found -> Conversions.info(name, found)));
    }

    /** See {@link NacreClient#checksum(String, String)}. */
    public CompletableFuture<Integer> checksum(String pool, String name) {
        return runner.submit(jobs ->
                jobs.find(ObjectKey.of(pool, name), new ReadOp.Stat(name)).map(Outcome.Found::crc));
    }

    /** See {@link NacreClient#checksum(String, String, long)}. */
    public CompletableFuture<Integer> checksum(String pool, String name, long length) {
        return runner.submit(jobs -> jobs.crc32c(ObjectKey.of(pool, name), Conversions.position("the length", length)));
    }

    /** See {@link NacreClient#crc32(String, String)}. */
    public CompletableFuture<Integer> crc32(String pool, String name) {
        return runner.submit(jobs -> jobs.crc32(ReadSpec.whole(ObjectKey.of(pool, name)), false));
    }

    /** See {@link NacreClient#crc32(String, String, long)}. */
    public CompletableFuture<Integer> crc32(String pool, String name, long length) {
        return runner.submit(jobs -> jobs.crc32(
                new ReadSpec(ObjectKey.of(pool, name), 0, Conversions.position("the length", length), null), true));
    }

    /** See {@link NacreClient#list(String, String)}. */
    public CompletableFuture<List<String>> list(String pool, String prefix) {
        return runner.submit(jobs -> jobs.list(pool, prefix));
    }

    /** See {@link NacreClient#list(String, String, Consumer)}. */
    public CompletableFuture<Long> list(String pool, String prefix, Consumer<String> visitor) {
        return runner.submit(jobs -> jobs.list(pool, prefix, visitor));
    }
}

package io.nacre.bench.delta;

import io.nacre.client.Content;
import io.nacre.client.NacreClient;
import io.nacre.client.WriteOptions;
import io.nacre.protocol.map.PoolSettings;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** 4 KiB written in place, at any offset, into each of 64 objects of 4 MiB, in a pool with the default settings. */
final class PartialWrites implements PoolUpdate {
    private static final int OBJECTS = 64;
    private static final int OBJECT_BYTES = 4 << 20;
    private static final int WRITE_BYTES = 4 << 10;

    @Override
    public PoolSettings pool() {
        return PoolSettings.DEFAULTS;
    }

    @Override
    public List<Long> oldSizes() {
        return Collections.nCopies(OBJECTS, (long) OBJECT_BYTES);
    }

    @Override
    public List<Long> changedSizes() {
        return oldSizes();
    }

    @Override
    public Set<String> names() {
        return IntStream.range(0, OBJECTS).mapToObj(Integer::toString).collect(Collectors.toCollection(TreeSet::new));
    }

    @Override
    public void load(NacreClient client) {
        names().forEach(name -> client.put(POOL, name, bytes(name, OBJECT_BYTES)));
    }

    @Override
    public void apply(NacreClient client) {
        names().forEach(name ->
                client.write(POOL, name, offset(name), Content.of(bytes(name, WRITE_BYTES)), WriteOptions.NONE));
    }

    @Override
    public InputStream expected(String name) {
        byte[] bytes = bytes(name, OBJECT_BYTES);
        System.arraycopy(bytes(name, WRITE_BYTES), 0, bytes, offset(name), WRITE_BYTES);
        return new ByteArrayInputStream(bytes);
    }

    private static int offset(String name) {
        return new SplittableRandom(Long.parseLong(name)).nextInt(OBJECT_BYTES - WRITE_BYTES);
    }

    private static byte[] bytes(String name, int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(Long.parseLong(name) + length).nextBytes(bytes);
        return bytes;
    }
}

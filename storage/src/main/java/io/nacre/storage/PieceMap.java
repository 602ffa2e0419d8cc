package io.nacre.storage;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.openhft.chronicle.hash.ChronicleHashCorruption;
import net.openhft.chronicle.map.ChronicleMap;

/** A persisted Chronicle Map from the first bits of a hash to its places. Only this class loads Chronicle. */
final class PieceMap implements AutoCloseable {
    private static final int ENTRY_BYTES = 3 * Long.BYTES + Integer.BYTES;

    /** Eight times the mean of the largest index. */
    private static final int MAX_PLACES_PER_KEY = 256;

    /** Chronicle warns at every recovery. The logger is held, or its level would be collected. */
    private static final java.util.logging.Logger CHRONICLE = java.util.logging.Logger.getLogger("net.openhft");

    static {
        CHRONICLE.setLevel(java.util.logging.Level.SEVERE);
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
    }

    private final ChronicleMap<Integer, byte[]> map;
    private long places;
    private long repairs;

    /** Takes seconds. A stored map is always recovered, since a killed process may have left a lock held in it. */
    PieceMap(File file, long capacity) throws IOException {
        double allKeys = 1 << PieceIndex.KEY_BITS;
        double keys = -allKeys * Math.expm1(-capacity / allKeys);
        var builder = ChronicleMap.of(Integer.class, byte[].class)
                .entries((long) keys)
                .averageValueSize(ENTRY_BYTES * capacity / keys)
                .actualChunkSize(8)
                .maxBloatFactor(1)
                .checksumEntries(true)
                .skipCloseOnExitHook(true);
        map = file.exists() ? builder.recoverPersistedTo(file, false, this::count) : builder.createPersistedTo(file);
        map.forEachEntry(entry -> places += entry.value().size() / ENTRY_BYTES);
    }

    /** The held locks and bad entries that opening it cleared. */
    long repairs() {
        return repairs;
    }

    long size() {
        return places;
    }

    /** Throws {@link IllegalStateException} if the map has no room. */
    void add(PieceIndex.Place place) {
        List<PieceIndex.Place> before = under(place.hash());
        ByteBuffer after = put(ByteBuffer.allocate((before.size() + 1) * ENTRY_BYTES), place);
        int sameHash = 1;
        for (PieceIndex.Place other : before.subList(0, Math.min(before.size(), MAX_PLACES_PER_KEY - 1))) {
            boolean elsewhere = other.pool() != place.pool() || other.object() != place.object();
            if (other.hash() != place.hash() || (elsewhere && sameHash++ < PieceIndex.MAX_PLACES_PER_HASH)) {
                put(after, other);
            }
        }
        map.put(key(place.hash()), Arrays.copyOf(after.array(), after.position()));
        places += after.position() / ENTRY_BYTES - before.size();
    }

    /** The places that share their first {@link PieceIndex#KEY_BITS} with the hash. */
    List<PieceIndex.Place> under(long hash) {
        byte[] value = map.get(key(hash));
        List<PieceIndex.Place> found = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(value == null ? new byte[0] : value); in.remaining() >= ENTRY_BYTES; ) {
            found.add(new PieceIndex.Place(in.getLong(), in.getInt(), in.getLong(), in.getLong()));
        }
        return found;
    }

    @Override
    public void close() {
        map.close();
    }

    /** The lowest free chunk is only a hint, and recovery corrects it in sound maps too. */
    private void count(ChronicleHashCorruption fault) {
        repairs += fault.message().startsWith("wrong lowest free chunk") ? 0 : 1;
    }

    private static ByteBuffer put(ByteBuffer out, PieceIndex.Place place) {
        return out.putLong(place.hash())
                .putInt(place.pool())
                .putLong(place.object())
                .putLong(place.offset());
    }

    private static int key(long hash) {
        return (int) (hash >>> (Long.SIZE - PieceIndex.KEY_BITS));
    }
}

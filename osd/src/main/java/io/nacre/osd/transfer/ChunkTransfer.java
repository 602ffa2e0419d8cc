package io.nacre.osd.transfer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ChunkFetch;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectReader;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.StoredManifest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Brings one version of a large object to the copies that need it, in three steps: its manifest is offered, each
 * receiver says which chunks it lacks, and those are read and sent a batch at a time. The caller carries the messages.
 *
 * <p>Chunks come from this OSD's own copy through {@link #readAhead} and {@link #readNext}, or from any number of sources through {@link
 * #takeNext} and {@link #route}.
 */
public final class ChunkTransfer {
    /**
     * Where one batch of chunks must go.
     *
     * @param toSend the good chunks for each OSD: the receivers, and any source whose own chunk was bad
     * @param badSources the sources that could not supply a chunk
     * @param unserved the OSDs that need a chunk which no source could supply
     */
    public record Routes(Map<Integer, List<Chunk>> toSend, Set<Integer> badSources, Set<Integer> unserved) {}

    private static final int FETCH_BYTES = 1 << 20;

    private final ObjectName name;
    private final ObjectMeta meta;
    private final Manifest manifest;
    private final byte[] offer;
    private final List<Integer> receivers;
    private final Set<Integer> unanswered;
    private final BitSet wanted = new BitSet();

    private final Deque<ChunkFetch> ahead = new ArrayDeque<>();
    private long aheadBytes;

    /** How many chunks of the first fetch are dealt with. */
    private int handedOut;

    /** No chunk before this one is wanted any more. */
    private int taken;

    /** What the local object has become since the offer, if it has changed. Only chunks that it still has can be read. */
    private @Nullable StoredManifest changed;

    public ChunkTransfer(ObjectName name, ObjectMeta meta, Manifest manifest, Collection<Integer> receivers) {
        this.name = name;
        this.meta = meta;
        this.manifest = manifest;
        this.offer = manifest.encode();
        this.receivers = List.copyOf(receivers);
        this.unanswered = new TreeSet<>(receivers);
    }

    /** Of the object as this OSD has it now, to one receiver. */
    public static ChunkTransfer of(ObjectReader reader, ObjectName name, ObjectMeta meta, int receiver)
            throws DamageException {
        return new ChunkTransfer(name, meta, reader.manifest(name, meta), List.of(receiver));
    }

    /** The receiver's side: the chunks of an offer that a copy lacks, as the words of a bit set. */
    public static long[] lacking(PgStore store, byte[] name, byte[] offer) {
        return store.large()
                .lacking(ObjectName.of(name), Manifest.decode(offer))
                .toLongArray();
    }

    public ObjectName name() {
        return name;
    }

    public ObjectMeta meta() {
        return meta;
    }

    /** The encoded manifest. */
    public byte[] offer() {
        return offer;
    }

    /** What a receiver installs once it has every chunk. */
    public ObjectState state() {
        return new ObjectState(name.bytes(), meta.encode(), offer);
    }

    public void onLacking(int receiver, long[] chunks) {
        unanswered.remove(receiver);
        include(BitSet.valueOf(chunks));
    }

    /** Adds chunks that no receiver has asked for, such as those that a scrub suspects. Call it before any is taken. */
    public void include(BitSet chunks) {
        wanted.or(chunks);
    }

    /** Whether every receiver has said what it lacks. */
    public boolean isAnswered() {
        return unanswered.isEmpty();
    }

    /** The indexes of the next batch, which is empty at the end. Holes are never sent. */
    public int[] takeNext(int maxChunks) {
        int[] indexes = new int[maxChunks];
        int count = 0;
        while (count < maxChunks && taken != Manifest.END) {
            int index = wanted.nextSetBit(taken);
            if (index < 0) {
                taken = Manifest.END;
            } else {
                taken = index + 1;
                if (manifest.next(index) == index) {
                    indexes[count++] = index;
                }
            }
        }
        return Arrays.copyOf(indexes, count);
    }

    /** Has about {@code bytes} of the local copy under way or waiting, and returns how much that now is. */
    public long readAhead(ObjectReader reader, long bytes) {
        while (aheadBytes < bytes && taken != Manifest.END) {
            List<ChunkFetch.Wanted> chunks = new ArrayList<>();
            for (int index : takeNext((int) ((Math.min(bytes, FETCH_BYTES) - 1) / meta.chunkSize() + 1))) {
                chunks.add(ChunkFetch.Wanted.listed(name, manifest, index));
            }
            if (!chunks.isEmpty()) {
                ahead.add(reader.fetch(chunks));
                aheadBytes += (long) chunks.size() * meta.chunkSize();
            }
        }
        return aheadBytes;
    }

    /** Whether {@link #readNext} may be called. The PG gets a turn when that changes. */
    public boolean isReadable() {
        return ahead.isEmpty() ? taken == Manifest.END : ahead.element().isDone();
    }

    /** Whether every wanted chunk has been handed out, or left out. */
    public boolean isRead() {
        return ahead.isEmpty() && taken == Manifest.END;
    }

    /**
     * Takes up to about {@code bytes} of what was read ahead. Chunks that have been overwritten since the offer are left
     * out, so the caller must send the rest in this turn.
     */
    public List<Chunk> readNext(ObjectReader reader, int bytes) throws DamageException {
        ObjectMeta now = reader.meta(name);
        if (now == null || now.isSmall()) {
            ahead.clear();
            aheadBytes = 0;
            taken = Manifest.END;
            return List.of();
        }
        if (!now.version().equals((changed == null ? meta : changed.meta()).version())) {
            changed = reader.pages(name, now);
        }
        int maxChunks = (bytes - 1) / meta.chunkSize() + 1;
        List<Chunk> chunks = new ArrayList<>();
        while (chunks.size() < maxChunks && !ahead.isEmpty() && ahead.element().isDone()) {
            ChunkFetch fetch = ahead.element();
            int index = fetch.wanted().get(handedOut).index();
            if (changed == null || changed.around(index).has(index, manifest.stamp(index), manifest.crc(index))) {
                chunks.add(new Chunk(index, manifest.stamp(index), manifest.crc(index), fetch.data(handedOut)));
            }
            aheadBytes -= meta.chunkSize();
            if (++handedOut == fetch.wanted().size()) {
                ahead.remove();
                handedOut = 0;
            }
        }
        return chunks;
    }

    /** Takes the good chunks that each source has of a batch. One good copy of a chunk serves everyone. */
    public Routes route(int[] indexes, Map<Integer, List<Chunk>> bySource) {
        var routes = new Routes(new TreeMap<>(), new TreeSet<>(), new TreeSet<>());
        for (int index : indexes) {
            List<Integer> needing = new ArrayList<>(receivers);
            Chunk good = null;
            for (Map.Entry<Integer, List<Chunk>> source : bySource.entrySet()) {
                Optional<Chunk> own = source.getValue().stream()
                        .filter(chunk -> chunk.index() == index)
                        .findFirst();
                if (own.isPresent()) {
                    good = own.get();
                } else {
                    routes.badSources.add(source.getKey());
                    needing.add(source.getKey());
                }
            }
            if (good == null) {
                routes.unserved.addAll(needing);
            } else {
                for (int osd : needing) {
                    routes.toSend
                            .computeIfAbsent(osd, none -> new ArrayList<>())
                            .add(good);
                }
            }
        }
        return routes;
    }
}

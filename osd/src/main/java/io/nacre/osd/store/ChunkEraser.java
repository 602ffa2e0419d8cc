package io.nacre.osd.store;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.object.Version;
import io.nacre.storage.Batch;
import io.nacre.storage.CorruptionException;
import io.nacre.storage.Cursor;
import io.nacre.storage.KeyValueStore;
import io.nacre.wire.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works off an OSD's {@link Erasure} notes in the order in which they were written. Each turn is one batch that erases
 * chunks and drops their notes, so a crash leaves nothing behind.
 *
 * <p>A key may have been stored again since its note was written. So a chunk is erased only if nothing names it in that
 * same turn.
 */
public final class ChunkEraser {
    private static final Logger LOG = LoggerFactory.getLogger(ChunkEraser.class);

    /**
     * How fast chunks go.
     *
     * @param atOnce the most that the batch which drops them erases itself
     * @param turnChunks the most in one note; a turn ends once it has looked at this many
     * @param pauseNanos how long it waits before each turn, unless space is short
     */
    public record Pace(int atOnce, int turnChunks, long pauseNanos) {
        public static final Pace DEFAULT = new Pace(2048, 512, 0);
    }

    /** Listing a chunk's key may read its bytes, so a sweep also watches the time. */
    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    /** Bounds the notes that a turn reads, which may all have to wait. */
    private static final int TURN_NOTES = 64;

    private static final long NONE = Long.MAX_VALUE;

    private record Note(long number, Erasure erasure) {
        byte[] key() {
            return Layout.erasureKey(number);
        }
    }

    private final KeyValueStore kv;
    private final Pace pace;
    private final ReadHolds holds = new ReadHolds();

    /** The number of the next note to be written, or -1 until the store has been read. */
    private long end = -1;

    private long next;
    private long pausedAt;

    /** The first note that was passed over because a read holds one of its chunks. */
    private long firstWaiting = NONE;

    /** How many versions reads had let go when the waiting notes were last taken up. */
    private long versionsLetGo;

    ChunkEraser(KeyValueStore kv, Pace pace) {
        this.kv = kv;
        this.pace = pace;
    }

    /** The versions whose chunks must stay for now. */
    ReadHolds holds() {
        return holds;
    }

    /** Whether every note has been worked off. */
    public boolean isIdle() {
        return next == end() && firstWaiting == NONE;
    }

    /** Ends the holds that are due and takes one turn. Returns 0 if there was nothing to erase. */
    public int advance(Clock clock, Fullness fullness) {
        long start = clock.nanoTime();
        holds.advance(start, fullness == Fullness.FULL);
        if (next == end() && firstWaiting != NONE && versionsLetGo != holds.versionsLetGo()) {
            next = firstWaiting;
            firstWaiting = NONE;
            versionsLetGo = holds.versionsLetGo();
        }
        if (next == end) {
            pausedAt = start;
        }
        boolean pausing = fullness == Fullness.ROOMY && Math.abs(start - pausedAt) < pace.pauseNanos;
        if (next == end || pausing || kv.congested()) {
            return 0;
        }
        pausedAt = start;
        List<Note> notes = nextNotes();
        if (notes.isEmpty()) {
            next = end;
        } else {
            new Turn(notes.get(0).erasure.pool(), () -> clock.nanoTime() - start >= TURN_NANOS).take(notes);
        }
        return 1;
    }

    Pace pace() {
        return pace;
    }

    /** Adds a note to a batch that is about to be written. */
    void add(Batch batch, Erasure erasure) {
        batch.put(Layout.STATE, Layout.erasureKey(end()), erasure.encode());
        end++;
    }

    private long end() {
        if (end < 0) {
            end = 0;
            try (Cursor cursor = notesFrom(0)) {
                for (; cursor.valid(); cursor.next()) {
                    end = Layout.numberInErasureKey(cursor.key()) + 1;
                }
            }
        }
        return end;
    }

    /** As many as one turn can use. They are all of one pool. */
    private List<Note> nextNotes() {
        List<Note> notes = new ArrayList<>();
        try (Cursor cursor = notesFrom(next)) {
            for (; cursor.valid() && notes.size() < TURN_NOTES; cursor.next()) {
                Erasure erasure = Erasure.decode(cursor.value());
                if (!notes.isEmpty() && erasure.pool() != notes.get(0).erasure.pool()) {
                    break;
                }
                notes.add(new Note(Layout.numberInErasureKey(cursor.key()), erasure));
            }
        }
        return notes;
    }

    private Cursor notesFrom(long number) {
        return kv.scan(Layout.STATE, Layout.erasureKey(number), Layout.erasureKey(Long.MAX_VALUE));
    }

    private final class Turn {
        private final int pool;
        private final BooleanSupplier isLate;
        private final Batch batch = new Batch();
        private final ChunkStore store;
        private final ChunkStore.Changes chunks;
        private @Nullable ChunkReferences references;
        private int seen;

        Turn(int pool, BooleanSupplier isLate) {
            this.pool = pool;
            this.isLate = isLate;
            this.store = new ChunkStore(kv, pool);
            this.chunks = store.begin(batch);
        }

        void take(List<Note> notes) {
            for (int i = 0; i < notes.size() && seen < pace.turnChunks; i++) {
                Note note = notes.get(i);
                if (note.erasure instanceof Erasure.Sweep sweep) {
                    byte[] rest = sweep(sweep);
                    if (rest != null) {
                        batch.put(Layout.STATE, note.key(), new Erasure.Sweep(pool, sweep.last(), rest).encode());
                        break;
                    }
                }
                next = note.number + 1;
                if (note.erasure instanceof Erasure.Runs runs && isHeld(runs)) {
                    firstWaiting = Math.min(firstWaiting, note.number);
                } else {
                    eraseListed(note.erasure);
                    batch.delete(Layout.STATE, note.key());
                }
            }
            if (!batch.changes().isEmpty()) {
                chunks.commit();
            }
        }

        private void eraseListed(Erasure erasure) {
            try {
                if (erasure instanceof Erasure.Small small) {
                    eraseSmall(small.name());
                } else if (erasure instanceof Erasure.Runs runs) {
                    runs.forEach((stamp, index) -> erase(runs.name(), stamp, index));
                }
            } catch (CorruptionException e) {
                // If the note stayed, it would stop the OSD at every start.
                LOG.error(
                        "pool {}: cannot tell whether some chunks are in use, so they stay: {}", pool, e.getMessage());
            }
        }

        /** Returns the key to go on from, or null at the end. A chunk that a read holds has a note of its own. */
        private byte @Nullable [] sweep(Erasure.Sweep sweep) {
            return store.list(sweep.from(), sweep.last(), new ChunkStore.Visitor() {
                @Override
                public boolean small(ObjectName name) {
                    eraseSmall(name);
                    return mayGoOn();
                }

                @Override
                public boolean chunk(ObjectName name, Version stamp, int index) {
                    if (holds.mayNeed(pool, name, stamp, index)) {
                        seen++;
                    } else {
                        erase(name, stamp, index);
                    }
                    return mayGoOn();
                }
            });
        }

        private boolean mayGoOn() {
            return seen < pace.turnChunks && !isLate.getAsBoolean();
        }

        private boolean isHeld(Erasure.Runs runs) {
            boolean[] held = {false};
            if (holds.covers(pool, runs.name())) {
                runs.forEach((stamp, index) -> held[0] = held[0] || holds.mayNeed(pool, runs.name(), stamp, index));
            }
            return held[0];
        }

        private void eraseSmall(ObjectName name) {
            seen++;
            if (!references(name).namesSmall()) {
                chunks.releaseSmall(name);
            }
        }

        private void erase(ObjectName name, Version stamp, int index) {
            seen++;
            if (!references(name).names(stamp, index)) {
                chunks.release(name, stamp, index);
            }
        }

        private ChunkReferences references(ObjectName name) {
            if (references == null || !references.name().equals(name)) {
                references = new ChunkReferences(new ObjectReader(kv, pool, store), new Staging(kv, pool), name);
            }
            return references;
        }
    }
}

package io.nacre.monitor.paxos;

import io.nacre.monitor.paxos.PaxosMessage.Vote;
import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.storage.Batch;
import io.nacre.storage.Column;
import io.nacre.storage.KeyValueStore;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One monitor's promise, vote and chosen values, on disk. A commit needs no sync of its own: a crash that drops it
 * leaves the vote, from which the next leader chooses the same value again.
 */
public final class PaxosLog {
    public static final Column META = new Column("meta", Column.Use.INDEX);
    public static final Column LOG = new Column("log", Column.Use.JOURNAL);
    /** A restart replays fewer values than this, and the log holds fewer than twice as many. */
    public static final int SNAPSHOT_EVERY = 256;

    private static final int FETCH_BYTES = 1 << 20;
    private static final byte[] PROMISED = "promised".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] ACCEPTED = "accepted".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] SNAPSHOT = "snapshot".getBytes(StandardCharsets.US_ASCII);

    private final KeyValueStore store;
    private final StateMachine stateMachine;
    private long promised;
    private int committed;
    private int awaitedSyncs;
    private @Nullable Vote accepted;

    /** Brings the state machine to the last chosen value that the store holds. */
    public PaxosLog(KeyValueStore store, StateMachine stateMachine) {
        this.store = store;
        this.stateMachine = stateMachine;
        byte[] snapshot = store.get(META, SNAPSHOT);
        if (snapshot != null) {
            ByteBuffer in = ByteBuffer.wrap(snapshot);
            committed = in.getInt();
            stateMachine.restore(rest(in));
        }
        for (byte[] value; (value = store.get(LOG, key(committed + 1))) != null; committed++) {
            stateMachine.apply(value);
        }
        byte[] promise = store.get(META, PROMISED);
        promised = promise == null ? 0 : ByteBuffer.wrap(promise).getLong();
        byte[] vote = store.get(META, ACCEPTED);
        if (vote != null) {
            ByteBuffer in = ByteBuffer.wrap(vote);
            accepted = new Vote(in.getLong(), in.getInt(), rest(in));
        }
    }

    /** Adds to a batch the state that a new cluster starts from, as slot 1. */
    public static Batch found(Batch batch, byte[] state) {
        return putSnapshot(batch, 1, state);
    }

    long promised() {
        return promised;
    }

    int committed() {
        return committed;
    }

    /** The vote for the slot after {@link #committed}, the only slot that can have one. */
    @Nullable
    Vote accepted() {
        return accepted;
    }

    List<MonitorInfo> members() {
        return stateMachine.members();
    }

    MapPosition position() {
        return stateMachine.position();
    }

    boolean hasForkedFrom(MapPosition other) {
        return stateMachine.hasForkedFrom(other);
    }

    void promise(long ballot) {
        if (ballot > promised) {
            promised = ballot;
            store.write(new Batch()
                    .put(
                            META,
                            PROMISED,
                            ByteBuffer.allocate(Long.BYTES).putLong(ballot).array()));
        }
    }

    /** Votes. The monitors' maps form a single line only if each vote is for the next slot, and keeps the promise. */
    void accept(Vote vote) {
        if (vote.slot() != committed + 1 || vote.ballot() < promised) {
            throw new IllegalStateException(
                    "rule 11 is broken: a vote for slot %d under ballot %d, after slot %d was chosen and ballot %d promised"
                            .formatted(vote.slot(), vote.ballot(), committed, promised));
        }
        accepted = vote;
        ByteBuffer out = ByteBuffer.allocate(Long.BYTES + Integer.BYTES + vote.value().length);
        store.write(new Batch()
                .put(
                        META,
                        ACCEPTED,
                        out.putLong(vote.ballot())
                                .putInt(vote.slot())
                                .put(vote.value())
                                .array()));
    }

    void whenDurable(Runnable action) {
        awaitedSyncs++;
        store.sync(() -> {
            awaitedSyncs--;
            action.run();
        });
    }

    boolean awaitsSync() {
        return awaitedSyncs > 0;
    }

    void commit(byte[] value) {
        committed++;
        accepted = null;
        stateMachine.apply(value);
        Batch batch = new Batch().put(LOG, key(committed), value).delete(META, ACCEPTED);
        if (committed % SNAPSHOT_EVERY == 0) {
            putSnapshot(batch, committed, stateMachine.snapshot())
                    .deleteRange(LOG, key(0), key(committed - SNAPSHOT_EVERY + 1));
        }
        store.write(batch);
    }

    /** Takes what is new in another monitor's answer to a fetch. */
    void learn(PaxosMessage answer) {
        if (answer instanceof PaxosMessage.Chosen chosen) {
            for (int i = committed + 1 - chosen.firstSlot();
                    i >= 0
                            && i < chosen.values().size()
                            && stateMachine.isNext(chosen.values().get(i));
                    i++) {
                commit(chosen.values().get(i));
            }
        } else if (answer instanceof PaxosMessage.Snapshot snapshot && snapshot.slot() > committed) {
            install(snapshot);
        }
    }

    /** Replaces the state and the whole log, wherever they stood. */
    void install(PaxosMessage.Snapshot snapshot) {
        committed = snapshot.slot();
        accepted = null;
        stateMachine.restore(snapshot.state());
        store.write(putSnapshot(new Batch(), committed, snapshot.state())
                .delete(META, ACCEPTED)
                .deleteRange(LOG, key(0), key(Integer.MAX_VALUE)));
    }

    PaxosMessage.Snapshot snapshot() {
        return new PaxosMessage.Snapshot(committed, stateMachine.snapshot());
    }

    /** What a monitor that has committed {@code slot} needs next. */
    PaxosMessage after(int slot) {
        List<byte[]> values = new ArrayList<>();
        for (int bytes = 0; slot + values.size() < committed && bytes < FETCH_BYTES; ) {
            byte[] value = store.get(LOG, key(slot + values.size() + 1));
            if (value == null) {
                return snapshot();
            }
            values.add(value);
            bytes += value.length;
        }
        return new PaxosMessage.Chosen(slot + 1, values);
    }

    private static Batch putSnapshot(Batch batch, int slot, byte[] state) {
        return batch.put(
                META,
                SNAPSHOT,
                ByteBuffer.allocate(Integer.BYTES + state.length)
                        .putInt(slot)
                        .put(state)
                        .array());
    }

    private static byte[] key(int slot) {
        return ByteBuffer.allocate(Integer.BYTES).putInt(slot).array();
    }

    private static byte[] rest(ByteBuffer in) {
        byte[] rest = new byte[in.remaining()];
        in.get(rest);
        return rest;
    }
}

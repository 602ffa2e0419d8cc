package io.nacre.osd.replication;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.transfer.ChunkTransfer;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Brings one member level with the primary on the writes that were in flight, in one atomic batch (rule 3). No write is taken meanwhile. */
final class CatchUp {
    private final PgStore store;
    private final FollowerSession session;
    private final Version from;
    private final int batchBytes;
    private final Deque<FollowerMessage.Gap> gaps = new ArrayDeque<>();
    private @Nullable ChunkTransfer transfer;
    private boolean sent;

    CatchUp(PgStore store, FollowerSession session, Version from, int batchBytes) {
        this.store = store;
        this.session = session;
        this.from = from;
        this.batchBytes = batchBytes;
    }

    /** Whether this log holds all that follows a member's last write. After a split that write may be a sibling's. */
    static boolean isPossible(PgStore store, Version from) {
        LogEntry entry = store.log().entry(from.counter());
        return from.counter() >= store.log().tail().counter()
                && from.counter() <= store.last().counter()
                && (entry == null || entry.version().equals(from));
    }

    /** The member first needs these chunks, which it stages unseen, so that the catch-up itself stays one batch. */
    void onLacking(List<FollowerMessage.Gap> lacking) {
        gaps.addAll(lacking);
        sent = false;
    }

    int advance() throws DamageException {
        if (sent || session.isFull()) {
            return 0;
        }
        if (transfer == null && !gaps.isEmpty()) {
            FollowerMessage.Gap gap = gaps.remove();
            ObjectName name = ObjectName.of(gap.name());
            int member = session.follower().id();
            transfer = ChunkTransfer.of(
                    store.reader(), name, Objects.requireNonNull(store.reader().meta(name)), member);
            transfer.onLacking(member, gap.chunks());
        }
        if (transfer == null) {
            session.send(message());
            sent = true;
            return 1;
        }
        transfer.readAhead(store.reader(), batchBytes);
        if (!transfer.isReadable()) {
            return 0;
        }
        List<Chunk> chunks = transfer.readNext(store.reader(), batchBytes);
        if (!chunks.isEmpty()) {
            session.send(new PrimaryMessage.Chunks(transfer.name().bytes(), chunks));
        }
        if (transfer.isRead()) {
            transfer = null;
        }
        return 1;
    }

    /** The member's side. It applies all of the message, or else returns the chunks that it needs first and applies nothing. */
    static List<FollowerMessage.Gap> apply(PgStore store, PrimaryMessage.CatchUp message) throws DamageException {
        List<FollowerMessage.Gap> gaps = new ArrayList<>();
        for (ObjectState state : message.objects()) {
            byte[] meta = state.meta();
            if (meta != null && !ObjectMeta.decode(meta).isSmall()) {
                long[] lacking = ChunkTransfer.lacking(store, state.name(), state.body());
                if (lacking.length > 0) {
                    gaps.add(new FollowerMessage.Gap(state.name(), lacking));
                }
            }
        }
        if (gaps.isEmpty()) {
            Transaction txn = store.begin();
            for (ObjectState state : message.objects()) {
                ObjectName name = ObjectName.of(state.name());
                txn.install(name, store.reader().meta(name), state);
            }
            txn.log(message.entries(), message.through());
            txn.acknowledge(message.acknowledged());
            if (message.history() != null) {
                txn.adopt(message.history());
            }
            txn.commit();
            store.sweepStaging(); // Rule 9: the copy is level, so no commit in flight needs them.
        }
        return gaps;
    }

    /** It also serves as the offer of each large object. The window of unacknowledged writes bounds its size. */
    private PrimaryMessage.CatchUp message() throws DamageException {
        List<byte[]> entries = store.log().after(from.counter(), Integer.MAX_VALUE);
        Set<ObjectName> names = new TreeSet<>();
        entries.stream()
                .map(LogEntry::decode)
                .filter(entry -> entry.result().status() == Status.OK)
                .forEach(entry -> names.add(entry.name()));
        List<ObjectState> objects = new ArrayList<>();
        for (ObjectName name : names) {
            ObjectMeta meta = store.reader().meta(name);
            if (meta == null && store.isDrifted(name.hash())) {
                throw new DamageException(name, "its leaf does not add up, so it may be lost rather than removed");
            }
            if (meta == null || meta.version().counter() > from.counter()) {
                objects.add(store.reader().state(name, meta));
            }
        }
        return new PrimaryMessage.CatchUp(
                from,
                store.last(),
                store.acknowledged(),
                from.equals(store.last()) ? null : store.history(),
                entries,
                objects);
    }
}

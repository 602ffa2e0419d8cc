package io.nacre.osd.replication;

import io.nacre.osd.peer.ChunkFeed;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.Manifest;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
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

/** Brings one member level with the primary on the writes that were in flight. No write is taken meanwhile. */
final class CatchUp {
    private final PgStore store;
    private final FollowerSession session;
    private final Version from;
    private final int batchBytes;
    private final Deque<FollowerMessage.Gap> gaps = new ArrayDeque<>();
    private @Nullable ChunkFeed feed;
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
        if (feed == null && !gaps.isEmpty()) {
            FollowerMessage.Gap gap = gaps.remove();
            ObjectName name = ObjectName.of(gap.name());
            Manifest manifest = store.reader()
                    .manifest(name, Objects.requireNonNull(store.reader().meta(name)));
            feed = new ChunkFeed(store.reader(), name, manifest, gap);
        }
        if (feed == null) {
            session.send(body());
            sent = true;
            return 1;
        }
        PrimaryMessage.Chunks chunks = feed.next(batchBytes);
        if (chunks == null) {
            feed = null;
        } else {
            session.send(chunks);
        }
        return 1;
    }

    /** The window of unacknowledged writes bounds this message. */
    private PrimaryMessage.CatchUp body() throws DamageException {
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

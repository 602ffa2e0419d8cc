package io.nacre.osd.scrub;

import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ListedObject;
import io.nacre.osd.store.MetaCursor;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectName;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.PgStore;
import io.nacre.osd.store.PgTree;
import io.nacre.osd.store.Transaction;
import io.nacre.osd.transfer.ChunkTransfer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers a scrub's queries about one copy. The primary has one too, so it is judged like any other member. */
public final class ScrubResponder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ScrubResponder.class);

    private record Running(CopyScan survey, boolean urgent, Consumer<ScrubReply> reply) {}

    private final OsdLimits limits;
    private final Throttle throttle;
    private final PgStore store;
    private final Map<Long, CopyScan> surveys = new TreeMap<>();
    private final List<Running> running = new ArrayList<>();

    ScrubResponder(OsdLimits limits, Throttle throttle, PgStore store) {
        this.limits = limits;
        this.throttle = throttle;
        this.store = store;
    }

    public void ask(long job, ScrubQuery query, Consumer<ScrubReply> reply) {
        if (query instanceof ScrubQuery.Survey what) {
            CopyScan survey = new CopyScan(limits, throttle, store, what);
            surveys.put(job, survey);
            running.add(new Running(survey, !what.range().equals(HashRange.of(store.pg())), reply));
        } else if (query instanceof ScrubQuery.ListRange list) {
            reply.accept(inventory(list.range()));
        } else if (query instanceof ScrubQuery.Probe probe) {
            reply.accept(probe(job, ObjectName.of(probe.name())));
        } else if (query instanceof ScrubQuery.Offer offer) {
            reply.accept(new ScrubReply.Needs(ChunkTransfer.lacking(store, offer.name(), offer.manifest())));
        } else if (query instanceof ScrubQuery.Fetch fetch) {
            reply.accept(
                    new ScrubReply.GoodChunks(store.reader().goodChunks(ObjectName.of(fetch.name()), fetch.indexes())));
        } else {
            ScrubReply done = new ScrubReply.Done(change(job, query));
            store.sync(() -> reply.accept(done));
        }
    }

    public int advance() {
        int work = 0;
        for (int i = running.size() - 1; i >= 0; i--) {
            Running next = running.get(i);
            if (!next.survey.isWaiting() && (next.urgent || throttle.isOpen())) {
                work++;
                ScrubReply found = next.survey.advance();
                if (found != null) {
                    running.remove(i);
                    next.reply.accept(found);
                }
            }
        }
        return work;
    }

    @Override
    public void close() {
        surveys.values().forEach(CopyScan::close);
        surveys.clear();
        running.clear();
    }

    private ScrubReply inventory(HashRange range) {
        List<ListedObject> objects = new ArrayList<>();
        try (MetaCursor cursor = store.list(range)) {
            long last = cursor.list(range, limits.sliceObjects(), objects);
            return new ScrubReply.Inventory(
                    last,
                    objects.stream().map(object -> object.name().bytes()).toList(),
                    objects.stream().mapToLong(ListedObject::digest).toArray());
        }
    }

    private ScrubReply probe(long job, ObjectName name) {
        boolean vouches = addsUp(job, name);
        ObjectMeta meta = store.reader().meta(name);
        try {
            return new ScrubReply.Copy(store.reader().state(name, meta), true, vouches);
        } catch (DamageException e) {
            return new ScrubReply.Copy(
                    new ObjectState(name.bytes(), Objects.requireNonNull(meta).encode(), new byte[0]), false, vouches);
        }
    }

    private boolean addsUp(long job, ObjectName name) {
        CopyScan survey = surveys.get(job);
        int leaf = store.tree().leafOf(name.hash());
        return !store.isDrifted(name.hash()) && (survey == null || !survey.isDrifted(leaf));
    }

    /**
     * A leaf that has drifted is left as it is, since it probably still counts the lost object. XOR would take the
     * restored object out of it again, and until the leaf is reset, a copy that lacks the object would compare equal.
     */
    private void restore(long job, ObjectState state, Transaction txn) throws DamageException {
        ObjectName name = ObjectName.of(state.name());
        ObjectMeta old = store.reader().meta(name);
        long change = ObjectMeta.digest(name, old)
                ^ ObjectMeta.digest(name, state.meta() == null ? null : ObjectMeta.decode(state.meta()));
        txn.install(name, old, state);
        if (change != 0 && !addsUp(job, name)) {
            txn.mend(List.of(new PgTree.Drift(store.tree().leafOf(name.hash()), change)));
        }
    }

    private boolean change(long job, ScrubQuery query) {
        Transaction txn = store.begin();
        try {
            if (query instanceof ScrubQuery.Heal heal) {
                txn.heal(ObjectName.of(heal.name()), heal.chunks());
            } else if (query instanceof ScrubQuery.Restore restore) {
                restore(job, restore.object(), txn);
            } else if (query instanceof ScrubQuery.Conclude conclude) {
                try (CopyScan survey = surveys.remove(job)) {
                    if (survey != null && conclude.mend()) {
                        survey.mend(txn);
                    }
                }
                if (conclude.stamp() != null) {
                    txn.stamp(conclude.stamp());
                }
            }
        } catch (DamageException e) {
            LOG.error("PG {}: a repair failed: {}", store.pg(), e.getMessage());
            return false;
        }
        txn.commit();
        return true;
    }
}

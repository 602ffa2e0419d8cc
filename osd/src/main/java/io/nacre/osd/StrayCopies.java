package io.nacre.osd;

import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.StrayReleased;
import io.nacre.osd.replication.Pg;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Version;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The copies that the map no longer needs. One that knows of acknowledged writes is removed only after the PG's primary
 * has confirmed that its history holds them (rules 8 and 13).
 */
final class StrayCopies {
    private static final Logger LOG = LoggerFactory.getLogger(StrayCopies.class);
    private static final long REPEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int QUESTIONS_PER_CYCLE = 256;

    private record Question(Pg copy, OsdInfo primary, StrayQuery query, long dueAt) {}

    private final int osd;
    private final OsdConnections peers;

    /** In the order in which they are due. */
    private final Map<PgId, Question> questions = new LinkedHashMap<>();

    private final Deque<Pg> removable = new ArrayDeque<>();

    StrayCopies(int osd, OsdConnections peers) {
        this.osd = osd;
        this.peers = peers;
    }

    /** Forgets all pending removals, since a new map may need those copies again. */
    void clear() {
        questions.clear();
        removable.clear();
    }

    void addOfRemovedPool(Pg copy) {
        removable.add(copy);
    }

    void add(Pg copy, PgView view, long now) {
        if (copy.acknowledged().equals(Version.ZERO)) {
            removable.add(copy);
        } else {
            OsdInfo primary = Objects.requireNonNull(view.map().osd(view.state().primary()));
            questions.put(
                    copy.id(),
                    new Question(
                            copy, primary, new StrayQuery(copy.id(), view.interval(), osd, copy.acknowledged()), now));
        }
    }

    void onReleased(StrayReleased released) {
        Question question = questions.get(released.pg());
        if (question != null && question.query.interval() == released.interval()) {
            questions.remove(released.pg());
            removable.add(question.copy);
        }
    }

    void ask(long now) {
        for (int asked = 0; asked < QUESTIONS_PER_CYCLE && !questions.isEmpty(); asked++) {
            Question next = questions.values().iterator().next();
            if (now - next.dueAt < 0) {
                return;
            }
            peers.send(next.primary, next.query);
            questions.remove(next.copy.id());
            questions.put(next.copy.id(), new Question(next.copy, next.primary, next.query, now + REPEAT_NANOS));
        }
    }

    int removable() {
        return removable.size();
    }

    /** Deletes one copy, and returns its PG. */
    PgId removeNext() {
        Pg copy = removable.remove();
        LOG.info("PG {}: removing this copy, which the map no longer needs", copy.id());
        copy.destroy();
        return copy.id();
    }
}

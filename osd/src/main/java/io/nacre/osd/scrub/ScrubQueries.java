package io.nacre.osd.scrub;

import io.nacre.osd.peer.ScrubQuery;
import io.nacre.osd.peer.ScrubReply;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Puts one job's queries to the acting members, the primary among them, one query at a time. A query travels
 * in the repop stream, so all answer it at the same version.
 */
final class ScrubQueries {
    /** Carries a query to one member. */
    interface Sender {
        void ask(int osd, long job, ScrubQuery query);
    }

    private final long job;
    private final List<Integer> members;
    private final Sender sender;
    private final Map<Integer, ScrubReply> answers = new TreeMap<>();
    private int expected;
    private @Nullable Runnable next;

    ScrubQueries(long job, List<Integer> members, Sender sender) {
        this.job = job;
        this.members = members;
        this.sender = sender;
    }

    long job() {
        return job;
    }

    List<Integer> members() {
        return members;
    }

    <F extends ScrubReply> void askAll(ScrubQuery query, Class<F> type, Consumer<Map<Integer, F>> then) {
        ask(members, osd -> query, type, then);
    }

    /** {@code then} runs from {@link #advance} once all have answered, never from here. */
    <F extends ScrubReply> void ask(
            Collection<Integer> whom, IntFunction<ScrubQuery> query, Class<F> type, Consumer<Map<Integer, F>> then) {
        answers.clear();
        expected = whom.size();
        next = () -> {
            Map<Integer, F> typed = new TreeMap<>();
            answers.forEach((osd, answer) -> typed.put(osd, type.cast(answer)));
            then.accept(typed);
        };
        whom.forEach(osd -> sender.ask(osd, job, query.apply(osd)));
    }

    void onReply(int osd, ScrubReply answer) {
        answers.put(osd, answer);
    }

    int advance() {
        Runnable step = next;
        if (step == null || answers.size() < expected) {
            return 0;
        }
        next = null;
        step.run();
        return 1;
    }
}

package io.nacre.osd.scrub;

import io.nacre.osd.peer.Finding;
import io.nacre.osd.peer.Question;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Puts one job's questions to the acting members, the primary among them, one question at a time. A question travels
 * in the repop stream, so all answer it at the same version.
 */
final class Panel {
    /** Carries a question to one member. */
    interface Courier {
        void ask(int osd, long job, Question question);
    }

    private final long job;
    private final List<Integer> members;
    private final Courier courier;
    private final Map<Integer, Finding> answers = new TreeMap<>();
    private int expected;
    private @Nullable Runnable next;

    Panel(long job, List<Integer> members, Courier courier) {
        this.job = job;
        this.members = members;
        this.courier = courier;
    }

    long job() {
        return job;
    }

    List<Integer> members() {
        return members;
    }

    <F extends Finding> void askAll(Question question, Class<F> type, Consumer<Map<Integer, F>> then) {
        ask(members, osd -> question, type, then);
    }

    /** {@code then} runs from {@link #advance} once all have answered, never from here. */
    <F extends Finding> void ask(
            Collection<Integer> whom, IntFunction<Question> question, Class<F> type, Consumer<Map<Integer, F>> then) {
        answers.clear();
        expected = whom.size();
        next = () -> {
            Map<Integer, F> typed = new TreeMap<>();
            answers.forEach((osd, finding) -> typed.put(osd, type.cast(finding)));
            then.accept(typed);
        };
        whom.forEach(osd -> courier.ask(osd, job, question.apply(osd)));
    }

    void onFinding(int osd, Finding finding) {
        answers.put(osd, finding);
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

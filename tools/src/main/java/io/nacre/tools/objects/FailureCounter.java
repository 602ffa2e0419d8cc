package io.nacre.tools.objects;

import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Text;
import org.jspecify.annotations.Nullable;

/** Counts the failures of a job that goes on past them, and ends the job at one that would only repeat. */
public final class FailureCounter {
    private final Output out;
    private @Nullable ExitCode first;
    private long count;

    public FailureCounter(Output out) {
        this.out = out;
    }

    public void add(Failure failure) {
        ExitCode exit = failure.exit();
        if (exit == ExitCode.UNAVAILABLE || exit == ExitCode.UNAUTHORISED || exit == ExitCode.OUTCOME_UNKNOWN) {
            throw failure;
        }
        out.error(failure);
        first = first == null ? exit : first;
        count++;
    }

    public long count() {
        return count;
    }

    /** Throws with the first failure's exit code, if there was one. */
    public void finish(String noun, String fate) {
        if (first != null) {
            throw new Failure(first, Text.count(count, noun) + " " + fate + ", as listed above; the rest is done");
        }
    }
}

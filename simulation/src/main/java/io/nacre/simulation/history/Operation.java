package io.nacre.simulation.history;

import io.nacre.fakes.Trace;
import io.nacre.protocol.object.Version;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One action and its result.
 *
 * @param start a position in the history's order of events, like {@code end}
 * @param startNs for display only, like {@code endNs}
 */
public record Operation(String client, Action action, Result result, long start, long end, long startNs, long endNs) {
    /** The version that the result names, if any. */
    @Nullable
    Version version() {
        if (result instanceof Result.Applied applied) {
            return applied.version();
        }
        return result instanceof Result.Seen seen ? seen.version() : null;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%11.6f to %11.6f %-9s %s -> %s",
                startNs / 1e9,
                endNs / 1e9,
                client,
                Trace.describe(action),
                Trace.describe(result));
    }
}

package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;
import java.util.List;

/** The reply to a {@link Command}. */
public sealed interface Answer
        permits Answer.Done, Answer.History, Answer.Moves, Answer.Refused, AuditResult, ClusterStatus {
    /** The map shows the change from {@code epoch} on. */
    record Done(int epoch) implements Answer {}

    /** The latest finished recoveries, oldest first. */
    record History(List<RecoveryRecord> records) implements Answer {}

    /** The outcome of a dry run. */
    record Moves(List<Move> pgs, List<String> warnings) implements Answer {}

    /** A PG whose up set would change. {@code objects} and {@code bytes} are summed over its new {@code copies}. */
    record Move(PgId pg, List<Integer> from, List<Integer> to, int copies, long objects, long bytes) {}

    /** Nothing was changed. */
    record Refused(Refusal kind, String cause, String remedy) implements Answer {
        public String message() {
            return cause + "; " + remedy;
        }
    }

    /** Why a command was refused. */
    enum Refusal {
        INVALID,
        NOT_FOUND,
        UNSAFE,
        UNAUTHORISED,
        UNAVAILABLE
    }
}

package io.nacre.protocol.monitor;

import java.util.List;

/** The reply to a {@link Command}. */
public sealed interface Answer permits Answer.Done, Answer.History, Answer.Refused, AuditResult, ClusterStatus {
    /** The map shows the change from {@code epoch} on. */
    record Done(int epoch) implements Answer {}

    /** The latest finished recoveries, oldest first. */
    record History(List<RecoveryRecord> records) implements Answer {}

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

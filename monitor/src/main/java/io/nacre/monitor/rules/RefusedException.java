package io.nacre.monitor.rules;

import io.nacre.protocol.monitor.Answer;

/** A command that must not be carried out. */
public final class RefusedException extends Exception {
    private final Answer.Refusal kind;
    private final String reason;
    private final String remedy;

    public RefusedException(Answer.Refusal kind, String reason, String remedy) {
        super(reason + "; " + remedy);
        this.kind = kind;
        this.reason = reason;
        this.remedy = remedy;
    }

    /** From a parser's message, which is a cause, a semicolon and a remedy. */
    static RefusedException invalid(IllegalArgumentException bad) {
        String message = String.valueOf(bad.getMessage());
        int cut = message.lastIndexOf("; ");
        return cut < 0
                ? new RefusedException(Answer.Refusal.INVALID, message, "correct it and try again")
                : new RefusedException(Answer.Refusal.INVALID, message.substring(0, cut), message.substring(cut + 2));
    }

    public Answer.Refused answer() {
        return new Answer.Refused(kind, reason, remedy);
    }
}

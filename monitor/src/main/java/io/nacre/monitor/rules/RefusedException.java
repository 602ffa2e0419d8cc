package io.nacre.monitor.rules;

import io.nacre.protocol.monitor.Answer;
import java.util.function.Supplier;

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

    /** Runs a parser, and refuses with its message if it throws {@link IllegalArgumentException}. */
    static <T> T unlessValid(Supplier<T> parser) throws RefusedException {
        try {
            return parser.get();
        } catch (IllegalArgumentException e) {
            throw of(Answer.Refusal.INVALID, String.valueOf(e.getMessage()));
        }
    }

    /** Makes a refusal from a message of the form "cause; remedy". */
    static RefusedException of(Answer.Refusal kind, String message) {
        int cut = message.lastIndexOf("; ");
        return cut < 0
                ? new RefusedException(kind, message, "correct it and try again")
                : new RefusedException(kind, message.substring(0, cut), message.substring(cut + 2));
    }

    public Answer.Refused answer() {
        return new Answer.Refused(kind, reason, remedy);
    }
}

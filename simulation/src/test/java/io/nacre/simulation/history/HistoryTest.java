package io.nacre.simulation.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.internal.node.Checksums;
import io.nacre.protocol.object.Version;
import io.nacre.simulation.history.Result.Plain;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class HistoryTest {
    private final History history = new History(() -> 0);

    @Test
    void acceptsEveryKindOfWriteInSequence() {
        run(put("abc"), applied(1, "abc"));
        run(append("de"), applied(2, "abcde"));
        run(new Action.Write(6, bytes("x"), null), applied(3, "abcde\0x"));
        run(new Action.Truncate(2, version(3)), applied(4, "ab"));
        run(new Action.Remove(version(3)), Plain.CONFLICT);
        run(Action.Read.WHOLE, seen(4, "ab"));
        run(new Action.Remove(null), applied(5, ""));
        run(Action.Read.STAT, Plain.MISSING);
        assertThat(history.violations()).isEmpty();
    }

    @Test
    void acceptsOverlappingWritesInTheOrderOfTheirVersions() {
        History.Open first = begin(append("a"));
        run(append("b"), applied(1, "b"));
        first.end(applied(2, "ba"));
        assertThat(history.violations()).isEmpty();
    }

    @Test
    void acceptsUnknownWritesThatApplyLateOrNever() {
        for (char c = 'a'; c <= 'l'; c++) {
            run(append("" + c), Plain.UNKNOWN);
        }
        run(put("x"), applied(1, "x"));
        run(Action.Read.WHOLE, seen(1, "x"));
        run(Action.Read.WHOLE, seen(9, "xkb"));
        assertThat(history.violations()).isEmpty();
    }

    @Test
    void rejectsAStaleRead() {
        run(put("old"), applied(1, "old"));
        run(put("new"), applied(2, "new"));
        run(Action.Read.WHOLE, seen(1, "old"));
        assertRejected();
    }

    @Test
    void rejectsALostWrite() {
        run(put("a"), applied(1, "a"));
        run(Action.Read.STAT, Plain.MISSING);
        assertRejected();
    }

    @Test
    void rejectsARemovedObjectThatReturns() {
        run(put("a"), applied(1, "a"));
        run(new Action.Remove(null), applied(2, ""));
        run(Action.Read.STAT, Plain.LISTED);
        assertRejected();
    }

    @Test
    void rejectsAnUnknownWriteThatAppliesTwice() {
        run(append("a"), Plain.UNKNOWN);
        run(Action.Read.WHOLE, seen(2, "aa"));
        assertRejected();
    }

    @Test
    void rejectsAnUnknownWriteThatIsSeenAndThenUndone() {
        run(put("a"), applied(1, "a"));
        begin(put("b"));
        run(Action.Read.WHOLE, seen(2, "b"));
        run(Action.Read.WHOLE, seen(1, "a"));
        assertRejected();
    }

    @Test
    void rejectsAReadOfAWriteThatStartedLater() {
        run(Action.Read.WHOLE, seen(1, "a"));
        run(put("a"), Plain.UNKNOWN);
        assertRejected();
    }

    @Test
    void rejectsAnEffectOfAWriteThatPromisedNone() {
        run(put("a"), Plain.NO_EFFECT);
        run(Action.Read.WHOLE, seen(1, "a"));
        assertRejected();
    }

    @Test
    void rejectsTwoWinnersOfOneCondition() {
        History.Open first = begin(new Action.Put(bytes("a"), "", Version.ZERO));
        run(new Action.Put(bytes("b"), "", Version.ZERO), applied(1, "b"));
        first.end(applied(2, "a"));
        assertRejected();
    }

    @Test
    void rejectsAConflictWhoseConditionHeld() {
        run(put("a"), applied(1, "a"));
        run(new Action.Remove(version(1)), Plain.CONFLICT);
        assertRejected();
    }

    @Test
    void rejectsAVersionThatGoesBack() {
        run(put("a"), applied(2, "a"));
        run(put("b"), applied(1, "b"));
        assertRejected();
    }

    @Test
    void rejectsWrongBytesUnderTheRightVersion() {
        run(put("ab"), applied(1, "ab"));
        run(new Action.Read(1, 1), new Result.Seen(version(1), 2, crc("ab"), "", crc("a")));
        assertRejected();
    }

    @Test
    void rejectsLostMetadata() {
        run(new Action.Put(bytes("a"), "colour", null), applied(1, "a"));
        run(Action.Read.WHOLE, seen(1, "a"));
        assertRejected();
    }

    private void assertRejected() {
        assertThat(history.violations()).singleElement().asString().contains("'object' is not linearizable", "\n! ");
    }

    private History.Open begin(Action action) {
        return history.begin("client", "object", action);
    }

    private void run(Action action, Result result) {
        begin(action).end(result);
    }

    private static Action put(String text) {
        return new Action.Put(bytes(text), "", null);
    }

    private static Action append(String text) {
        return new Action.Append(bytes(text), null);
    }

    private static Result applied(int counter, String text) {
        return new Result.Applied(version(counter), text.length(), crc(text));
    }

    private static Result seen(int counter, String text) {
        return new Result.Seen(version(counter), text.length(), crc(text), "", crc(text));
    }

    private static Version version(int counter) {
        return new Version(1, counter);
    }

    private static int crc(String text) {
        return Checksums.of(bytes(text));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}

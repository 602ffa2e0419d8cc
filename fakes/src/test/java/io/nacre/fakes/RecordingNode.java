package io.nacre.fakes;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;

/** A node that records what it hears, and echoes on request. Tests may read it from another thread. */
final class RecordingNode implements Node {
    @SuppressWarnings("ArrayRecordComponent")
    record Note(int number, boolean echo, byte[] payload) implements Message {}

    static final Schema SCHEMA = Schema.of(Schema.FIRST_ID, Note.class);

    record Heard(Connection connection, Note note) {}

    final Env env;
    final List<Heard> heard = Collections.synchronizedList(new ArrayList<>());
    final List<CloseReason> closes = new CopyOnWriteArrayList<>();

    RecordingNode(Env env) {
        this.env = env;
    }

    static Note note(int number, boolean echo, int size) {
        byte[] payload = new byte[size];
        new SplittableRandom(number).nextBytes(payload);
        return new Note(number, echo, payload);
    }

    List<Integer> numbers() {
        return List.copyOf(heard).stream().map(each -> each.note.number).toList();
    }

    boolean heardOnlyIntactPayloads() {
        return List.copyOf(heard).stream()
                .map(Heard::note)
                .allMatch(got -> Arrays.equals(got.payload, note(got.number, false, got.payload.length).payload));
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        Note note = (Note) message;
        heard.add(new Heard(connection, note));
        if (note.echo) {
            connection.send(new Note(note.number, false, note.payload));
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        closes.add(reason);
    }

    @Override
    public int doWork() {
        return 0;
    }
}

package io.nacre.osd.admission;

import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Request;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the bytes of unanswered writes, by telling clients when to send.
 *
 * <p>Every client has a small window. While nobody has to wait, a client that asks for a turn also gets a wider window,
 * so that it need not ask again. Once somebody waits, all windows shrink, and turns are given out fairly as writes end.
 */
final class WriteAdmission {
    /** How long room is kept for a turn. Its write is still taken later, but others no longer wait for it. */
    private static final long TURN_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** How long windows stay small after somebody has waited, and how often they may be dealt anew. */
    private static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final int SMALL_WINDOWS_IN_POOL = 16;
    private static final int MAX_ASK_BYTES = 3 * Limits.MAX_PAYLOAD_BYTES;

    private record Promise(int bytes, long madeAt) {}

    private final class Writer extends FairQueue.Lane<Admission.Ask> implements OpenRequest.Meter {
        final Connection connection;
        final Deque<Promise> promises = new ArrayDeque<>(2);
        long promisedBytes;
        /** Turns that it did not spend in time. It gets no other until it has. */
        int lapsed;

        long window = smallWindow;
        long heldBytes;

        Writer(Connection connection) {
            this.connection = connection;
        }

        @Override
        public void charge(long bytes) {
            pooledBytes += Math.max(smallWindow, heldBytes + bytes) - Math.max(smallWindow, heldBytes);
            heldBytes += bytes;
        }

        boolean mayHaveTurn() {
            return lapsed == 0 && promisedBytes < poolBytes / 2;
        }
    }

    private final Clock clock;
    private final RequestServer server;
    private final long poolBytes;
    private final int smallWindow;
    private final Map<Connection, Writer> writers = new HashMap<>();
    private final FairQueue<Writer, Admission.Ask> asks = new FairQueue<>();
    private final Set<Writer> promised = new LinkedHashSet<>();
    private final Set<Writer> widened = new LinkedHashSet<>();
    private final QueueNotices notices = new QueueNotices();

    /** What writes hold beyond their clients' small windows, and what turns have promised. */
    private long pooledBytes;

    private long widenedBytes;
    private long contendedAt;
    private long dealtAt;

    WriteAdmission(Clock clock, RequestServer server, long poolBytes) {
        this.clock = clock;
        this.server = server;
        this.poolBytes = poolBytes;
        smallWindow = (int) Math.min(Admission.FIRST_WINDOW_BYTES, poolBytes / SMALL_WINDOWS_IN_POOL);
        contendedAt = clock.nanoTime() - CALM_NANOS;
        dealtAt = contendedAt;
    }

    void onWrite(Connection connection, Request.Write write) {
        Writer writer = writer(connection);
        var request = new OpenRequest(connection, write, writer);
        int weight = Admission.weight(write.name(), write.op());
        // Turns and wide windows may each fill the pool. Only late turns and unruly clients can bring more than that.
        if (pooledBytes - writer.promisedBytes >= 2 * poolBytes && writer.heldBytes + weight > smallWindow) {
            request.turnAway("its primary has no memory left for writes");
        } else {
            request.weigh(weight);
            server.serve(request, write);
        }
    }

    /** Returns false if the client breaks the protocol. */
    boolean onMessage(Connection connection, Admission message) {
        Writer writer = writer(connection);
        int open = writer.waiting() + writer.promises.size() + writer.lapsed;
        if (message instanceof Admission.Ask ask
                && open < Admission.MAX_ASKS
                && ask.bytes() > 0
                && ask.bytes() <= MAX_ASK_BYTES) {
            asks.add(writer, ask, ask.bytes());
        } else if (message instanceof Admission.Spent && writer.lapsed > 0) {
            writer.lapsed--;
        } else if (message instanceof Admission.Spent && !writer.promises.isEmpty()) {
            endPromise(writer);
        } else {
            return false;
        }
        return true;
    }

    void onClosed(Connection connection) {
        Writer writer = writers.remove(connection);
        if (writer != null) {
            asks.drop(writer);
            widened.remove(writer);
            widenedBytes -= writer.window - smallWindow;
            while (!writer.promises.isEmpty()) {
                endPromise(writer);
            }
        }
    }

    void advance(long now) {
        if (!asks.isEmpty()) {
            List.copyOf(promised).forEach(writer -> lapse(writer, now));
            giveTurns(now);
        }
        if (notices.areDue(now, !asks.isEmpty())) {
            asks.forEachClient(writer -> writer.connection.send(new Admission.AsksQueued()));
        }
    }

    private void giveTurns(long now) {
        for (Writer writer = asks.next(Writer::mayHaveTurn); writer != null; writer = asks.next(Writer::mayHaveTurn)) {
            if (pooledBytes >= poolBytes) {
                contendedAt = now;
                shrinkWindows();
                return;
            }
            Admission.Ask ask = asks.take(writer);
            Admission answer = server.answer(ask);
            if (answer instanceof Admission.Turn) {
                writer.promises.add(new Promise(ask.bytes(), clock.nanoTime()));
                writer.promisedBytes += ask.bytes();
                pooledBytes += ask.bytes();
                promised.add(writer);
                notices.onMoved();
                widen(writer, now);
            }
            writer.connection.send(answer);
        }
    }

    private void widen(Writer writer, long now) {
        if (now - contendedAt < CALM_NANOS) {
            return;
        }
        long wanted = Math.min(poolBytes, 2 * (writer.heldBytes + writer.promisedBytes));
        if (wanted - writer.window > poolBytes - widenedBytes && now - dealtAt >= CALM_NANOS) {
            dealtAt = now;
            shrinkWindows(); // Some belong to clients that no longer write.
        }
        long growth = Math.min(wanted - writer.window, poolBytes - widenedBytes);
        if (growth > 0) {
            widened.add(writer);
            setWindow(writer, writer.window + growth);
        }
    }

    private void shrinkWindows() {
        widened.forEach(writer -> setWindow(writer, smallWindow));
        widened.clear();
    }

    private void setWindow(Writer writer, long bytes) {
        widenedBytes += bytes - writer.window;
        writer.window = bytes;
        writer.connection.send(new Admission.Window((int) bytes));
    }

    private void lapse(Writer writer, long now) {
        while (!writer.promises.isEmpty() && now - writer.promises.element().madeAt >= TURN_NANOS) {
            endPromise(writer);
            writer.lapsed++;
        }
    }

    private void endPromise(Writer writer) {
        int bytes = writer.promises.remove().bytes;
        writer.promisedBytes -= bytes;
        pooledBytes -= bytes;
        if (writer.promises.isEmpty()) {
            promised.remove(writer);
        }
    }

    private Writer writer(Connection connection) {
        Writer writer = writers.get(connection);
        if (writer == null) {
            writer = new Writer(connection);
            writers.put(connection, writer);
            if (smallWindow != Admission.FIRST_WINDOW_BYTES) {
                setWindow(writer, smallWindow);
            }
        }
        return writer;
    }
}

package io.nacre.osd.admission;

import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Request;
import io.nacre.wire.Clock;
import io.nacre.wire.Connection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Bounds the bytes of replies that are held or not yet sent. A read that finds no room waits, before it reads. */
final class ReadAdmission {
    private static final int CLIENTS_TO_FILL_POOL = 3;

    /** A client that holds less than this share of the pool gets a reply of that size at any time. */
    private static final int SMALL_REPLIES_IN_POOL = 1024;

    /** While reads wait for room, a client must take this share of the pool off its connection in each period. */
    private static final int STEPS_IN_POOL = 384;

    private static final long STEP_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Once so many bytes of requests wait, a client may add only a few. */
    private static final int MAX_WAITING_BYTES = 8 << 20;

    private static final int FEW_WAITING_BYTES = 8 << 10;

    private record Waiting(OpenRequest request, Request.Read read, int bytes) {}

    private final class Reader extends FairQueue.Lane<Waiting> implements OpenRequest.Meter {
        final Connection connection;
        long heldBytes;
        long waitingBytes;
        /** What was in its connection's queue at the last look, with the replies since then. */
        long queuedBytes;

        long takenBytes;
        long steppedAt;

        Reader(Connection connection) {
            this.connection = connection;
        }

        @Override
        public void charge(long bytes) {
            heldBytes += bytes;
            pooledBytes += bytes;
        }

        @Override
        public void onReplyQueued(int bytes) {
            if (queuedBytes == 0 && bytes > 0) {
                sending.add(this);
                takenBytes = 0;
                steppedAt = clock.nanoTime();
            }
            replied = true;
            queuedBytes += bytes;
            pooledBytes += bytes;
        }

        /** Returns whether its queue is empty. */
        boolean measure(long now) {
            long taken = queuedBytes - Math.min(queuedBytes, connection.queuedBytes());
            queuedBytes -= taken;
            pooledBytes -= taken;
            takenBytes += taken;
            if (takenBytes >= poolBytes / STEPS_IN_POOL) {
                takenBytes = 0;
                steppedAt = now;
            }
            return queuedBytes == 0;
        }

        boolean isWithinShare() {
            return heldBytes + queuedBytes < poolBytes / CLIENTS_TO_FILL_POOL;
        }
    }

    private final Clock clock;
    private final RequestServer server;
    private final long poolBytes;
    private final Map<Connection, Reader> readers = new HashMap<>();
    private final FairQueue<Reader, Waiting> queue = new FairQueue<>();
    private final List<Reader> sending = new ArrayList<>();
    private final QueueNotices notices = new QueueNotices();
    private long pooledBytes;
    private long waitingBytes;
    private boolean replied;

    ReadAdmission(Clock clock, RequestServer server, long poolBytes) {
        this.clock = clock;
        this.server = server;
        this.poolBytes = poolBytes;
    }

    /** {@code encodedBytes} is the size of the request itself. */
    void onRead(Connection connection, Request.Read read, int encodedBytes) {
        Reader reader = readers.computeIfAbsent(connection, Reader::new);
        var request = new OpenRequest(connection, read, reader);
        if (queue.isEmpty() && pooledBytes < poolBytes && reader.isWithinShare()) {
            server.serve(request, read);
            return;
        }
        int replyBytes = server.replyBytes(read);
        int bytes = Admission.HEADER_BYTES + encodedBytes;
        if (reader.heldBytes + reader.queuedBytes + replyBytes <= poolBytes / SMALL_REPLIES_IN_POOL) {
            server.serve(request, read);
        } else if (waitingBytes + bytes > MAX_WAITING_BYTES && reader.waitingBytes + bytes > FEW_WAITING_BYTES) {
            request.turnAway("too many reads wait at its primary");
        } else {
            reader.waitingBytes += bytes;
            waitingBytes += bytes;
            queue.add(reader, new Waiting(request, read, bytes), (long) replyBytes + Admission.HEADER_BYTES);
        }
    }

    void onClosed(Connection connection) {
        Reader reader = readers.remove(connection);
        if (reader != null) {
            queue.drop(reader);
            waitingBytes -= reader.waitingBytes;
        }
    }

    /** Serves the reads that have room now. {@code evict} closes a client that takes no replies while others wait. */
    void advance(long now, Consumer<Connection> evict) {
        replied = false;
        sending.removeIf(reader -> reader.measure(now));
        for (Reader reader = queue.next(Reader::isWithinShare);
                reader != null;
                reader = queue.next(Reader::isWithinShare)) {
            if (pooledBytes >= poolBytes) {
                sending.stream()
                        .filter(other -> now - other.steppedAt >= STEP_NANOS)
                        .forEach(other -> evict.accept(other.connection));
                break;
            }
            Waiting next = queue.take(reader);
            reader.waitingBytes -= next.bytes;
            waitingBytes -= next.bytes;
            notices.onMoved();
            server.serve(next.request, next.read);
        }
        if (notices.areDue(now, !queue.isEmpty())) {
            queue.forEachClient(this::keepWaiting);
        }
    }

    /** Whether reads wait for the room of replies that may leave at the end of this cycle. */
    boolean mayHaveRoomSoon() {
        return replied && !queue.isEmpty();
    }

    /** Notices would only pile up behind the replies of a client that takes none. */
    private void keepWaiting(Reader reader) {
        if (reader.queuedBytes == 0 || clock.nanoTime() - reader.steppedAt < STEP_NANOS) {
            reader.forEachWaiting(waiting -> waiting.request.keepWaiting());
        }
    }
}

package io.nacre.osd.context;

import io.nacre.wire.Connection;
import java.util.LinkedHashSet;
import java.util.Set;

/** Bounds the memory that clients can tie up on the whole OSD, however many PGs and connections they use. */
public final class ClientMemory {
    private static final long MAX_REPLY_BYTES = 48 << 20;
    private static final long MAX_CONNECTION_BYTES = 12 << 20;
    private static final long MAX_UPLOAD_BYTES = 32 << 20;

    private final Set<Connection> readers = new LinkedHashSet<>();
    private long heldBytes;
    private long uploadBytes;

    /** Whether there is room for another reply with data, among those that are held and those that are queued. */
    public boolean admitsRead(Connection client) {
        readers.removeIf(reader -> !reader.isOpen() || reader.queuedBytes() == 0);
        long total = heldBytes;
        for (Connection reader : readers) {
            total += reader.queuedBytes();
        }
        return total < MAX_REPLY_BYTES && client.queuedBytes() < MAX_CONNECTION_BYTES;
    }

    public void onHeld(int bytes) {
        heldBytes += bytes;
    }

    /** A held reply has gone to the client's queue, or has been dropped. */
    public void onReleased(Connection client, int bytes) {
        if (bytes > 0) {
            heldBytes -= bytes;
            readers.add(client);
        }
    }

    public boolean admitsUpload() {
        return uploadBytes < MAX_UPLOAD_BYTES;
    }

    /** Negative when an upload ends. */
    public void addUploadBytes(long bytes) {
        uploadBytes += bytes;
    }
}

package io.nacre.osd.store;

import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;
import java.nio.ByteBuffer;
import java.util.List;

/** A write in the PG log. It holds no data: the objects do. */
public record LogEntry(RequestId request, WriteResult result, ObjectName name) {
    private static final int FIXED_BYTES = 3 * Long.BYTES + 1 + Layout.VERSION_BYTES + Integer.BYTES;
    private static final List<Status> STATUSES = List.of(Status.values());

    public Version version() {
        return result.version();
    }

    public static LogEntry decode(byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value);
        Version version = Layout.version(in);
        RequestId request = new RequestId(in.getLong(), in.getLong());
        WriteResult result = new WriteResult(STATUSES.get(in.get()), version, in.getLong(), in.getInt());
        return new LogEntry(request, result, ObjectName.of(Layout.rest(in)));
    }

    /** The version of an encoded entry. */
    public static Version versionOf(byte[] value) {
        return Layout.version(ByteBuffer.wrap(value));
    }

    @SuppressWarnings("EnumOrdinal") // Status promises to keep its order.
    public byte[] encode() {
        return Layout.put(ByteBuffer.allocate(FIXED_BYTES + name.bytes().length), version())
                .putLong(request.client())
                .putLong(request.sequence())
                .put((byte) result.status().ordinal())
                .putLong(result.size())
                .putInt(result.crc())
                .put(name.bytes())
                .array();
    }
}

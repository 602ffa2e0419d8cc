package io.nacre.osd.store;

import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A write in the PG log. It holds no data: the objects do.
 *
 * @param version its place in the log: the write's own version, unless a merge has renumbered it
 */
public record LogEntry(Version version, RequestId request, WriteResult result, ObjectName name) {
    private static final int FIXED_BYTES = 3 * Long.BYTES + 1 + Layout.VERSION_BYTES + Integer.BYTES;
    private static final int RENUMBERED = 0x80;
    private static final List<Status> STATUSES = List.of(Status.values());

    public LogEntry(RequestId request, WriteResult result, ObjectName name) {
        this(result.version(), request, result, name);
    }

    public static LogEntry decode(byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value);
        Version version = Layout.version(in);
        RequestId request = new RequestId(in.getLong(), in.getLong());
        int status = Byte.toUnsignedInt(in.get());
        long size = in.getLong();
        int crc = in.getInt();
        Version own = (status & RENUMBERED) == 0 ? version : Layout.version(in);
        WriteResult result = new WriteResult(STATUSES.get(status & ~RENUMBERED), own, size, crc);
        return new LogEntry(version, request, result, ObjectName.of(Layout.rest(in)));
    }

    /** The version of an encoded entry. */
    public static Version versionOf(byte[] value) {
        return Layout.version(ByteBuffer.wrap(value));
    }

    @SuppressWarnings("EnumOrdinal") // Status promises to keep its order.
    public byte[] encode() {
        boolean renumbered = !version.equals(result.version());
        ByteBuffer out =
                ByteBuffer.allocate(FIXED_BYTES + (renumbered ? Layout.VERSION_BYTES : 0) + name.bytes().length);
        Layout.put(out, version).putLong(request.client()).putLong(request.sequence());
        out.put((byte) (result.status().ordinal() | (renumbered ? RENUMBERED : 0)));
        out.putLong(result.size()).putInt(result.crc());
        if (renumbered) {
            Layout.put(out, result.version());
        }
        return out.put(name.bytes()).array();
    }
}

package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.internal.node.Utf8;
import io.nacre.protocol.object.Limits;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** User metadata as OSDs store it: entries in key order, each string as a 2-byte length and UTF-8. */
public final class MetadataCodec {
    private static final byte[] NONE = new byte[0];

    private MetadataCodec() {}

    public static byte[] encode(Map<String, String> entries) {
        if (entries.isEmpty()) {
            return NONE;
        }
        var buffer = ByteBuffer.allocate(Limits.MAX_METADATA_BYTES);
        new TreeMap<>(entries).forEach((key, value) -> {
            put(buffer, key);
            put(buffer, value);
        });
        return Arrays.copyOf(buffer.array(), buffer.position());
    }

    public static Map<String, String> decode(byte[] bytes) {
        Map<String, String> entries = new TreeMap<>();
        try {
            for (var buffer = ByteBuffer.wrap(bytes); buffer.hasRemaining(); ) {
                entries.put(get(buffer), get(buffer));
            }
        } catch (BufferUnderflowException e) {
            throw new NacreException.Damaged("the object's metadata is malformed; set it again");
        }
        return Collections.unmodifiableMap(entries);
    }

    private static void put(ByteBuffer buffer, String text) {
        byte[] utf8 = Utf8.encode(text, "metadata");
        if (Short.BYTES + utf8.length > buffer.remaining()) {
            throw new NacreException.InvalidInput("metadata takes at most " + Limits.MAX_METADATA_BYTES
                    + " bytes of UTF-8, counting 4 more an entry; keep larger values in an object");
        }
        buffer.putShort((short) utf8.length).put(utf8);
    }

    private static String get(ByteBuffer buffer) {
        byte[] utf8 = new byte[Short.toUnsignedInt(buffer.getShort())];
        buffer.get(utf8);
        return new String(utf8, StandardCharsets.UTF_8);
    }
}

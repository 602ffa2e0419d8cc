package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import io.nacre.wire.Payload;
import java.util.zip.CRC32C;

/** A fixed-size part of a large object. Its stamp is the version that wrote it, or that began its upload. */
public record Chunk(int index, Version stamp, int crc, Payload data) {
    public static Chunk of(int index, Version stamp, Payload data) {
        return new Chunk(index, stamp, data.crc32c(), data);
    }

    public static int crc(byte[] data) {
        return crc(data, data.length);
    }

    public static int crc(byte[] data, int length) {
        CRC32C crc = new CRC32C();
        crc.update(data, 0, length);
        return (int) crc.getValue();
    }

    public boolean intact() {
        return data.crc32c() == crc;
    }
}

package io.nacre.client.internal.node;

import java.util.zip.CRC32C;

/** The CRC32C that travels beside every payload. */
public final class Checksums {
    private Checksums() {}

    public static int of(byte[] data) {
        var crc = new CRC32C();
        crc.update(data, 0, data.length);
        return (int) crc.getValue();
    }
}

package io.nacre.storage;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * The framing of RocksDB's logs and manifests. A record is cut into fragments that do not cross a block of 32 KiB, each
 * {@code masked-crc32c(4) length(2) type(1) bytes}, little-endian.
 */
final class RecordFile {
    private static final int BLOCK_BYTES = 32 << 10;
    private static final int HEADER_BYTES = 7;
    private static final int TYPE_AT = 6;
    private static final byte WHOLE = 1;
    private static final byte FIRST = 2;
    private static final byte LAST = 4;
    private static final int CRC_MASK = 0xa282ead8;

    private RecordFile() {}

    /** Gives the first {@code headBytes} of each whole record, up to the end of the file or its first damage. */
    static void readHeads(Path file, int headBytes, Consumer<ByteBuffer> heads) throws IOException {
        byte[] bytes = new byte[BLOCK_BYTES];
        ByteBuffer block = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer head = ByteBuffer.allocate(headBytes).order(ByteOrder.LITTLE_ENDIAN);
        try (var in = Files.newInputStream(file)) {
            for (int size; (size = in.readNBytes(bytes, 0, BLOCK_BYTES)) > 0; ) {
                for (int at = 0; at + HEADER_BYTES <= size; ) {
                    int length = Short.toUnsignedInt(block.getShort(at + Integer.BYTES));
                    byte type = bytes[at + TYPE_AT];
                    if (at + HEADER_BYTES + length > size || block.getInt(at) != checksum(bytes, at, length)) {
                        return;
                    }
                    if (type == WHOLE || type == FIRST) {
                        head.clear();
                    }
                    head.put(bytes, at + HEADER_BYTES, Math.min(length, head.remaining()));
                    if ((type == WHOLE || type == LAST) && !head.hasRemaining()) {
                        heads.accept(head.flip());
                    }
                    at += HEADER_BYTES + length;
                }
            }
        }
    }

    /** Each record must be much shorter than a block: one that does not fit starts the next block. */
    static void write(Path file, List<byte[]> records) throws IOException {
        var out = new ByteArrayOutputStream();
        for (byte[] record : records) {
            int room = BLOCK_BYTES - out.size() % BLOCK_BYTES;
            if (room < HEADER_BYTES + record.length) {
                out.writeBytes(new byte[room]);
            }
            ByteBuffer fragment =
                    ByteBuffer.allocate(HEADER_BYTES + record.length).order(ByteOrder.LITTLE_ENDIAN);
            fragment.putInt(0).putShort((short) record.length).put(WHOLE).put(record);
            out.writeBytes(fragment.putInt(0, checksum(fragment.array(), 0, record.length))
                    .array());
        }
        Files.write(file, out.toByteArray());
    }

    private static int checksum(byte[] bytes, int fragmentAt, int length) {
        var crc = new CRC32C();
        crc.update(bytes, fragmentAt + TYPE_AT, 1 + length);
        return Integer.rotateRight((int) crc.getValue(), 15) + CRC_MASK;
    }
}

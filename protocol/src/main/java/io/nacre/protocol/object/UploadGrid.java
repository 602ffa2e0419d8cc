package io.nacre.protocol.object;

/**
 * How an upload's data is cut: a head, then whole chunks, which are staged, and then a tail of less than a chunk. The
 * client keeps head and tail until the commit, so an open upload holds no memory on an OSD, however long it pauses.
 */
public record UploadGrid(int headBytes, int chunkSize) {
    /** Reads the result of a {@link WriteOp.Begin}. */
    public static UploadGrid of(WriteResult begun) {
        return new UploadGrid((int) begun.size(), begun.crc());
    }

    /** A begin changes no object, so the grid takes the place of size and CRC. A retry then finds it in the log. */
    public WriteResult asResult(Version upload) {
        return new WriteResult(Status.OK, upload, headBytes, chunkSize);
    }
}

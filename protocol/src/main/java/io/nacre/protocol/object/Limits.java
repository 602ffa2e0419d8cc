package io.nacre.protocol.object;

/** Bounds that clients and OSDs both enforce. */
public final class Limits {
    public static final int MAX_NAME_BYTES = 1024;
    public static final int MAX_METADATA_BYTES = 4096;
    public static final int MAX_ATTRIBUTE_BYTES = 1024;
    public static final long MAX_OBJECT_BYTES = 64L << 30;

    /** Keeps an object's chunk list within one message. With chunks under 64 KiB it also limits the size. */
    public static final int MAX_CHUNKS = 1 << 20;

    /** The most data in one request or reply. */
    public static final int MAX_PAYLOAD_BYTES = 4 << 20;

    private Limits() {}

    public static long maxObjectBytes(int chunkSize) {
        return Math.min(MAX_OBJECT_BYTES, (long) MAX_CHUNKS * chunkSize);
    }
}

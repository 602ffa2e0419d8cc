package io.nacre.wire;

/**
 * An ordered, two-way stream of messages. What arrives is a prefix of what was sent: any loss closes the connection,
 * and it never reopens. Two connections are the same only if they are the same object.
 */
public interface Connection {
    /** The largest encoded message. */
    int MAX_MESSAGE_BYTES = 48 << 20;

    /** A connection whose queue would pass this is closed with {@link CloseReason#OVERFLOW}. */
    int MAX_QUEUED_BYTES = 80 << 20;

    /**
     * Encodes and queues a message, also before the handshake ends. Never blocks, and never calls back into the node.
     *
     * @return the encoded size, or 0 if the connection is closed
     */
    int send(Message message);

    /** Bytes that the link has not taken yet. Senders of bulk data wait while this is high. */
    long queuedBytes();

    /** True from creation until either end closes it. */
    boolean isOpen();

    /** The role of the key that the connecting side proved. */
    Role role();

    /** Lets the large messages that arrive here pass those of other connections, when memory for them is short. */
    default void favour() {}

    /** Drops what is queued and tells the peer. This side's node gets no further callback for the connection. */
    void close();
}

package io.nacre.wire;

/**
 * The logic of one process. One thread makes every call, and none is nested in another. A node does no I/O of its
 * own and never blocks, so that the simulator can run it. An exception from any method stops the process.
 */
public interface Node {
    /** A connection that a peer opened is first seen here. {@code bytes} is the message's encoded size. */
    void onMessage(Connection connection, Message message, int bytes);

    /** Called once for each connection that this node did not close itself. */
    void onClosed(Connection connection, CloseReason reason);

    /**
     * Runs timers and a bounded slice of background work. Called after each batch of messages, when a sync ends, and
     * at least every 50 ms. What was sent leaves in batches, before and after it.
     *
     * @return more than zero to be called again at once
     */
    int doWork();

    /** Whether no timer matters until a message or a task comes. {@link #doWork} may then be 500 ms apart. */
    default boolean isIdle() {
        return false;
    }
}

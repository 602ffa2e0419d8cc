package io.nacre.fakes;

import io.nacre.wire.Message;

/** Watches a {@link SimWorld}. It must not draw on the world's randomness, or watching would change the run. */
public interface SimObserver {
    /** A node is about to get a message. */
    default void onMessage(long timeNs, String from, String to, Message message) {}

    /** A process started, crashed, froze or thawed, lost a connection, or had a link cut or healed. */
    default void onEvent(long timeNs, String process, String event) {}
}

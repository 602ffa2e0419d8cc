package io.nacre.wire.host;

import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;

/** Stands in for a node while messages only leave, since handshakes must still be answered. */
enum DiscardingNode implements Node {
    INSTANCE;

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {}

    @Override
    public void onClosed(Connection connection, CloseReason reason) {}

    @Override
    public int doWork() {
        return 0;
    }
}

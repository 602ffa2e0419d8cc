package io.nacre.simulation;

import io.nacre.monitor.paxos.PaxosMessage;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.wire.Message;

/** A message that its receiver is about to get. */
public record Delivery(String from, String to, Message message) {
    /** The message's class, or that of its body if it is only an envelope. */
    public Class<?> kind() {
        if (message instanceof ToFollower toFollower) {
            return toFollower.body().getClass();
        }
        if (message instanceof ToPrimary toPrimary) {
            return toPrimary.body().getClass();
        }
        return message instanceof PaxosMessage.Envelope envelope
                ? envelope.body().getClass()
                : message.getClass();
    }
}

package io.nacre.bench.sim;

import io.nacre.monitor.paxos.PaxosMessage;
import io.nacre.osd.peer.Order;
import io.nacre.osd.peer.Response;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.protocol.object.Reply;
import java.util.List;

/** The stages of the protocol at which a {@link Nemesis} aims, and the messages that mark them. */
enum Cue {
    WRITE,
    FAILOVER,
    RECOVERY,
    NOMINATION,
    ELECTION;

    private static final List<Class<?>> RECOVERY_TYPES = List.of(
            Order.Recover.class,
            Order.Compare.class,
            Order.Nodes.class,
            Order.Listing.class,
            Order.Offer.class,
            Order.Chunks.class,
            Order.Challenge.class,
            Order.Patch.class,
            Response.Candidates.class,
            Order.Push.class,
            Order.LogPart.class,
            Response.Compared.class,
            Response.Want.class,
            Response.Stored.class);

    List<Class<?>> types() {
        return switch (this) {
            case WRITE -> List.of(Order.Repop.class, Response.Ack.class, Reply.class, Response.Grant.class);
            case FAILOVER ->
                List.of(
                        Order.Query.class,
                        Response.Info.class,
                        Order.CatchUp.class,
                        FromOsd.LetLead.class,
                        FromOsd.Boot.class,
                        Subscription.NextMap.class);
            case RECOVERY -> RECOVERY_TYPES;
            case NOMINATION -> List.of(Order.Seal.class, Response.Sealed.class, FromOsd.Nominate.class);
            case ELECTION ->
                List.of(
                        PaxosMessage.Prepare.class,
                        PaxosMessage.Promise.class,
                        PaxosMessage.Accept.class,
                        PaxosMessage.Accepted.class);
        };
    }
}

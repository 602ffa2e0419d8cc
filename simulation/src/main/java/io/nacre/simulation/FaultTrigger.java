package io.nacre.simulation;

import io.nacre.monitor.paxos.PaxosMessage;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.protocol.object.Reply;
import java.util.List;

/** The stages of the protocol at which a {@link FaultInjector} aims, and the messages that mark them. */
enum FaultTrigger {
    WRITE,
    FAILOVER,
    RECOVERY,
    NOMINATION,
    ELECTION;

    private static final List<Class<?>> RECOVERY_TYPES = List.of(
            PrimaryMessage.Recover.class,
            PrimaryMessage.Compare.class,
            PrimaryMessage.Nodes.class,
            PrimaryMessage.Listing.class,
            PrimaryMessage.Offer.class,
            PrimaryMessage.Chunks.class,
            PrimaryMessage.Challenge.class,
            PrimaryMessage.Patch.class,
            FollowerMessage.Candidates.class,
            PrimaryMessage.Push.class,
            PrimaryMessage.LogPart.class,
            FollowerMessage.Compared.class,
            FollowerMessage.Want.class,
            FollowerMessage.Stored.class);

    List<Class<?>> types() {
        return switch (this) {
            case WRITE ->
                List.of(
                        PrimaryMessage.Repop.class,
                        FollowerMessage.Ack.class,
                        Reply.class,
                        FollowerMessage.Grant.class);
            case FAILOVER ->
                List.of(
                        PrimaryMessage.Query.class,
                        FollowerMessage.Info.class,
                        PrimaryMessage.CatchUp.class,
                        FromOsd.LetLead.class,
                        FromOsd.Boot.class,
                        Subscription.NextMap.class);
            case RECOVERY -> RECOVERY_TYPES;
            case NOMINATION -> List.of(PrimaryMessage.Seal.class, FollowerMessage.Sealed.class, FromOsd.Nominate.class);
            case ELECTION ->
                List.of(
                        PaxosMessage.Prepare.class,
                        PaxosMessage.Promise.class,
                        PaxosMessage.Accept.class,
                        PaxosMessage.Accepted.class);
        };
    }
}

package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.WriteHistory;
import io.nacre.wire.Schema;

/** The ids of the types that only OSDs exchange. */
public final class PeerSchema {
    public static final Schema SCHEMA = Schema.of(
            300,
            ToFollower.class,
            ToPrimary.class,
            ObjectMeta.class,
            ObjectState.class,
            Chunk.class,
            ObjectChange.None.class,
            ObjectChange.Remove.class,
            ObjectChange.Small.class,
            ObjectChange.Large.class,
            ObjectChange.Stage.class,
            ObjectChange.Unstage.class,
            ObjectChange.StagedRun.class,
            PrimaryMessage.Query.class,
            PrimaryMessage.CatchUp.class,
            PrimaryMessage.Repop.class,
            PrimaryMessage.LeaseRequest.class,
            PrimaryMessage.Chunks.class,
            PrimaryMessage.Recover.class,
            PrimaryMessage.Compare.class,
            PrimaryMessage.Nodes.class,
            PrimaryMessage.Listing.class,
            PrimaryMessage.Offer.class,
            PrimaryMessage.Push.class,
            PrimaryMessage.LogPart.class,
            PrimaryMessage.Seal.class,
            FollowerMessage.Info.class,
            FollowerMessage.Ack.class,
            FollowerMessage.Grant.class,
            FollowerMessage.Refused.class,
            FollowerMessage.Lacking.class,
            FollowerMessage.Gap.class,
            FollowerMessage.Stored.class,
            FollowerMessage.Compared.class,
            FollowerMessage.Differing.class,
            FollowerMessage.Want.class,
            FollowerMessage.Sealed.class,
            PrimaryMessage.Reserve.class,
            PrimaryMessage.Dismiss.class,
            FollowerMessage.Reserved.class,
            HashRange.class,
            PrimaryMessage.Examine.class,
            PrimaryMessage.Mark.class,
            FollowerMessage.Examined.class,
            ScrubQuery.Survey.class,
            ScrubQuery.ListRange.class,
            ScrubQuery.Probe.class,
            ScrubQuery.Offer.class,
            ScrubQuery.Fetch.class,
            ScrubQuery.Heal.class,
            ScrubQuery.Restore.class,
            ScrubQuery.Conclude.class,
            ScrubReply.Surveyed.class,
            ScrubReply.BadChunk.class,
            ScrubReply.Inventory.class,
            ScrubReply.Copy.class,
            ScrubReply.Needs.class,
            ScrubReply.GoodChunks.class,
            ScrubReply.Done.class,
            FollowerMessage.Room.class,
            PrimaryMessage.Challenge.class,
            PrimaryMessage.Patch.class,
            PrimaryMessage.Ping.class,
            FollowerMessage.Index.class,
            FollowerMessage.Candidates.class,
            FollowerMessage.Rebuilt.class,
            FollowerMessage.Pong.class,
            PrimaryMessage.Acknowledged.class,
            WriteHistory.class,
            StrayQuery.class,
            StrayReleased.class);

    private PeerSchema() {}
}

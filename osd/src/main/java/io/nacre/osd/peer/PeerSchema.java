package io.nacre.osd.peer;

import io.nacre.osd.store.Change;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.HashRange;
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
            Change.None.class,
            Change.Remove.class,
            Change.Small.class,
            Change.Large.class,
            Change.Stage.class,
            Change.Unstage.class,
            Change.StagedRun.class,
            Order.Query.class,
            Order.CatchUp.class,
            Order.Repop.class,
            Order.LeaseRequest.class,
            Order.Chunks.class,
            Order.Recover.class,
            Order.Compare.class,
            Order.Nodes.class,
            Order.Listing.class,
            Order.Offer.class,
            Order.Push.class,
            Order.LogPart.class,
            Order.Seal.class,
            Response.Info.class,
            Response.Ack.class,
            Response.Grant.class,
            Response.Refused.class,
            Response.Lacking.class,
            Response.Gap.class,
            Response.Stored.class,
            Response.Compared.class,
            Response.Differing.class,
            Response.Want.class,
            Response.Sealed.class,
            Order.Reserve.class,
            Order.Dismiss.class,
            Response.Reserved.class,
            HashRange.class,
            Order.Examine.class,
            Order.Mark.class,
            Response.Examined.class,
            Question.Survey.class,
            Question.ListRange.class,
            Question.Probe.class,
            Question.Offer.class,
            Question.Fetch.class,
            Question.Heal.class,
            Question.Restore.class,
            Question.Conclude.class,
            Finding.Surveyed.class,
            Finding.BadChunk.class,
            Finding.Inventory.class,
            Finding.Copy.class,
            Finding.Needs.class,
            Finding.GoodChunks.class,
            Finding.Done.class,
            Response.Room.class,
            Order.Challenge.class,
            Order.Patch.class,
            Order.Ping.class,
            Response.Index.class,
            Response.Candidates.class,
            Response.Rebuilt.class,
            Response.Pong.class,
            Order.Acknowledged.class,
            WriteHistory.class,
            StrayQuery.class,
            StrayReleased.class);

    private PeerSchema() {}
}

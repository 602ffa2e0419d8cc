package io.nacre.osd.peer;

import io.nacre.osd.store.Change;
import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.WriteHistory;
import io.nacre.protocol.audit.Topic;
import io.nacre.protocol.object.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a primary sends. All of it travels in one ordered stream with the repops, so a follower that acts on an order
 * stands at the version at which the primary sent it.
 */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Order {
    /** Opens a round with the OSD that it names. Answered with {@link Response.Info} after a sync. */
    record Query(int osd) implements Order {}

    /** Brings a member level in one batch. Answered with {@link Response.Ack}, or {@link Response.Lacking}.
     *
     * @param history null if the member is level already
     */
    record CatchUp(
            Version from,
            Version through,
            Version acknowledged,
            @Nullable WriteHistory history,
            List<byte[]> entries,
            List<ObjectState> objects)
            implements Order {}

    /** A write, with its encoded log entry, and the latest write that is acknowledged by now. */
    record Repop(Version previous, Version acknowledged, byte[] entry, Change change) implements Order {}

    /** The latest acknowledged write, when no repop has come to carry it. */
    record Acknowledged(Version write) implements Order {}

    /** {@code sentAt} is on the primary's clock, and comes back in the {@link Response.Grant}. */
    record LeaseRequest(long sentAt) implements Order {}

    /** Chunks to stage for an object that will follow. A recovery's are answered like a {@link Push}. */
    record Chunks(byte[] name, List<Chunk> chunks) implements Order {}

    /** A scrub's question to a member. Answered with {@link Response.Examined}. */
    record Examine(long job, Question question) implements Order {}

    /** Has a member report to the monitor what it holds at this point. */
    record Mark(long round, int number, Topic topic) implements Order {}

    /** Asks for one of the target's recovery slots; a lower rank goes first. Answered with {@link Response.Reserved}. */
    record Reserve(int rank) implements Order {}

    /** Ends the round, so that the follower frees what it holds for it. */
    record Dismiss() implements Order {}

    /** Starts a recovery; repops follow from this version. An empty copy takes the tree height. */
    record Recover(Version at, int height) implements Order {}

    /** The orders of a recovery that is under way. */
    sealed interface Recovery extends Order {}

    /** Answered with {@link Response.Compared}. With {@code recount}, the target frees its slot and checks its tree. */
    record Compare(long root, boolean recount) implements Recovery {}

    /** The descendants, {@code depth} levels down, of nodes that differ. Answered with {@link Response.Differing}. */
    record Nodes(int level, int[] nodes, int depth, long[] hashes) implements Recovery {}

    /**
     * Objects in key order; a digest of 0 says that one does not exist. Answered with {@link Response.Want}.
     *
     * @param ranges pairs of first and last hash in which the listing is complete; none if it comes from the log
     */
    record Listing(long[] ranges, List<byte[]> names, long[] digests) implements Recovery {}

    /** Asks which chunks of a large object the target needs. Answered with {@link Response.Lacking}. */
    record Offer(byte[] name, byte[] manifest) implements Recovery {}

    /** Answered with {@link Response.Stored} after a sync. */
    record Push(List<ObjectState> objects) implements Recovery {}

    /** The prefixes of the hashes of pieces of these objects. Answered with {@link Response.Candidates}. */
    record Challenge(int pieceSize, List<byte[]> names, byte[] code) implements Recovery {}

    /**
     * Completes the oldest answered challenge. Answered with {@link Response.Rebuilt}, and then like a {@link Push}.
     *
     * @param literals the pieces that the target lacks
     * @param metas the encoded records of the small objects
     * @param chunks those of large objects that are now whole, without their data
     */
    record Patch(byte[] code, byte[] literals, List<byte[]> metas, List<Chunk> chunks) implements Recovery {}

    /** Times the data before it. Answered at once with {@link Response.Pong}. */
    record Ping() implements Recovery {}

    /** The next log entries. With {@code restartAfter}, the target's own log goes first. */
    record LogPart(@Nullable Version restartAfter, Version through, List<byte[]> entries) implements Recovery {}

    /** Ends the recovery: {@link Response.Sealed} after a sync, or {@link Response.Compared} if the roots differ. */
    record Seal(long root, WriteHistory history) implements Recovery {}
}

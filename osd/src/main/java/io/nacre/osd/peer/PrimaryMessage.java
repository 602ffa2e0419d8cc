package io.nacre.osd.peer;

import io.nacre.osd.store.Chunk;
import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectState;
import io.nacre.osd.store.WriteHistory;
import io.nacre.protocol.audit.AuditTopic;
import io.nacre.protocol.object.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a primary sends. All of it travels in one ordered stream with the repops, so a follower that acts on a message
 * stands at the version at which the primary sent it.
 */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface PrimaryMessage {
    /** Opens a session with the OSD that it names. Answered with {@link FollowerMessage.Info} after a sync. */
    record Query(int osd) implements PrimaryMessage {}

    /** Brings a member level in one batch. Answered with {@link FollowerMessage.Ack}, or {@link FollowerMessage.Lacking}.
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
            implements PrimaryMessage {}

    /** A write, with its encoded log entry, and the latest write that is acknowledged by now. */
    record Repop(Version previous, Version acknowledged, byte[] entry, ObjectChange change) implements PrimaryMessage {}

    /** The latest acknowledged write, when no repop has come to carry it. */
    record Acknowledged(Version write) implements PrimaryMessage {}

    /** {@code sentAt} is on the primary's clock, and comes back in the {@link FollowerMessage.Grant}. */
    record LeaseRequest(long sentAt) implements PrimaryMessage {}

    /** Chunks to stage for an object that will follow. A recovery's are answered like a {@link Push}. */
    record Chunks(byte[] name, List<Chunk> chunks) implements PrimaryMessage {}

    /** A scrub's query to a member. Answered with {@link FollowerMessage.Examined}. */
    record Examine(long job, ScrubQuery query) implements PrimaryMessage {}

    /** Has a member report to the monitor what it holds at this point. */
    record Mark(long audit, int number, AuditTopic topic) implements PrimaryMessage {}

    /** Asks for one of the target's recovery slots; a lower rank goes first. Answered with {@link FollowerMessage.Reserved}. */
    record Reserve(int rank) implements PrimaryMessage {}

    /** Ends the session, so that the follower frees what it holds for it. */
    record Dismiss() implements PrimaryMessage {}

    /** Starts a recovery; repops follow from this version. An empty copy takes the tree height. */
    record Recover(Version at, int height) implements PrimaryMessage {}

    /** The messages of a recovery that is under way. */
    sealed interface Recovery extends PrimaryMessage {}

    /** Answered with {@link FollowerMessage.Compared}. With {@code recount}, the target frees its slot and checks its tree. */
    record Compare(long root, boolean recount) implements Recovery {}

    /** The descendants, {@code depth} levels down, of nodes that differ. Answered with {@link FollowerMessage.Differing}. */
    record Nodes(int level, int[] nodes, int depth, long[] hashes) implements Recovery {}

    /**
     * Objects in key order; a digest of 0 says that one does not exist. Answered with {@link FollowerMessage.Want}.
     *
     * @param ranges pairs of first and last hash in which the listing is complete; none if it comes from the log
     */
    record Listing(long[] ranges, List<byte[]> names, long[] digests) implements Recovery {}

    /** Asks which chunks of a large object the target needs. Answered with {@link FollowerMessage.Lacking}. */
    record Offer(byte[] name, byte[] manifest) implements Recovery {}

    /** Answered with {@link FollowerMessage.Stored} after a sync. */
    record Push(List<ObjectState> objects) implements Recovery {}

    /** The prefixes of the hashes of pieces of these objects. Answered with {@link FollowerMessage.Candidates}. */
    record Challenge(int pieceSize, List<byte[]> names, byte[] code) implements Recovery {}

    /**
     * Completes the oldest answered challenge. Answered with {@link FollowerMessage.Rebuilt}, and then like a {@link Push}.
     *
     * @param literals the pieces that the target lacks
     * @param metas the encoded records of the small objects
     * @param chunks those of large objects that are now whole, without their data
     */
    record Patch(byte[] code, byte[] literals, List<byte[]> metas, List<Chunk> chunks) implements Recovery {}

    /** Times the data before it. Answered at once with {@link FollowerMessage.Pong}. */
    record Ping() implements Recovery {}

    /** The next log entries. With {@code restartAfter}, the target first discards its own log. */
    record LogPart(@Nullable Version restartAfter, Version through, List<byte[]> entries) implements Recovery {}

    /** Ends the recovery: {@link FollowerMessage.Sealed} after a sync, or {@link FollowerMessage.Compared} if the roots differ. */
    record Seal(long root, WriteHistory history) implements Recovery {}
}

package io.nacre.osd.peer;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.object.Version;
import java.util.List;

/** What a follower answers. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface FollowerMessage {
    /**
     * The durable state of a copy.
     *
     * @param acknowledged the latest write that the copy knows to have been acknowledged
     * @param leaseWaitNanos how long a primary of an earlier interval may still be reading under this OSD's grant
     */
    record Info(
            Version last,
            Version acknowledged,
            boolean recovering,
            long root,
            int height,
            long objects,
            long leaseWaitNanos)
            implements FollowerMessage {}

    /** Every write up to this counter is synced. */
    record Ack(long counter) implements FollowerMessage {}

    record Grant(long sentAt) implements FollowerMessage {}

    /** The follower cannot go on in this session. */
    record Refused(String reason) implements FollowerMessage {}

    record Lacking(List<Gap> gaps) implements FollowerMessage {}

    /** The chunks that a follower lacks of one object, as the words of a bit set. */
    record Gap(byte[] name, long[] chunks) {}

    /**
     * The follower's space, sent before the {@link Info} and whenever it changes.
     *
     * @param windowBytes how much of one PG's writes it can afford to have in flight
     */
    record Room(Fullness fullness, long windowBytes) implements FollowerMessage {}

    record Stored() implements FollowerMessage {}

    record Compared(boolean equal) implements FollowerMessage {}

    record Differing(int[] nodes) implements FollowerMessage {}

    /**
     * The positions in the listing of the objects to push, and how many the target deleted.
     *
     * @param staleSizes for each position, the number of bits in the size of the target's own copy
     */
    record Want(int[] positions, byte[] staleSizes, int deleted) implements FollowerMessage {}

    /** The size and state of the target's piece index, sent whenever they have changed. */
    record Index(long places, String state) implements FollowerMessage {}

    record Candidates(byte[] code) implements FollowerMessage {}

    /** The positions in the challenge, ascending, of what must be sent whole. */
    record Rebuilt(int[] failed) implements FollowerMessage {}

    /** The target's total busy time. What it adds between two pings is no part of the link's time. */
    record Pong(long busyNanos) implements FollowerMessage {}

    record Reserved() implements FollowerMessage {}

    record Sealed() implements FollowerMessage {}

    record Examined(long job, ScrubReply answer) implements FollowerMessage {}
}

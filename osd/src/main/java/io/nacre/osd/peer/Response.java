package io.nacre.osd.peer;

import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.object.Version;
import java.util.List;

/** What a follower answers. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Response {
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
            implements Response {}

    /** Every write up to this counter is synced. */
    record Ack(long counter) implements Response {}

    record Grant(long sentAt) implements Response {}

    /** The follower cannot go on in this round. */
    record Refused(String reason) implements Response {}

    record Lacking(List<Gap> gaps) implements Response {}

    /** The chunks that a follower lacks of one object, as the words of a bit set. */
    record Gap(byte[] name, long[] chunks) {}

    /**
     * The follower's space, sent before the {@link Info} and whenever it changes.
     *
     * @param windowBytes how much of one PG's writes it can afford to have in flight
     */
    record Room(Fullness fullness, long windowBytes) implements Response {}

    record Stored() implements Response {}

    record Compared(boolean equal) implements Response {}

    record Differing(int[] nodes) implements Response {}

    /**
     * The positions in the listing of the objects to push, and how many the target deleted.
     *
     * @param staleSizes for each position, the number of bits in the size of the target's own copy
     */
    record Want(int[] positions, byte[] staleSizes, int deleted) implements Response {}

    /** The size and state of the target's piece index, sent whenever they have changed. */
    record Index(long places, String state) implements Response {}

    record Candidates(byte[] code) implements Response {}

    /** The positions in the challenge, ascending, of what must be sent whole. */
    record Rebuilt(int[] failed) implements Response {}

    /** The target's busy time so far, from any origin. What it spends between two pings is no part of the link's time. */
    record Pong(long busyNanos) implements Response {}

    record Reserved() implements Response {}

    record Sealed() implements Response {}

    record Examined(long job, Finding finding) implements Response {}
}

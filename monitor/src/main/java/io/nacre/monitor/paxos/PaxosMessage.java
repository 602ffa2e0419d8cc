package io.nacre.monitor.paxos;

import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.wire.Message;
import io.nacre.wire.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What monitors say to each other. A reply goes back on the connection that brought the request. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface PaxosMessage {
    Schema SCHEMA = Schema.of(
            400,
            Envelope.class,
            Vote.class,
            Hello.class,
            Poll.class,
            Willing.class,
            Prepare.class,
            Promise.class,
            Accept.class,
            Accepted.class,
            Beat.class,
            Following.class,
            Outbid.class,
            Fetch.class,
            Chosen.class,
            Snapshot.class,
            Here.class,
            Recovering.class,
            Stalled.class);

    /** Carries every message. {@code position} is that of the last map that the sender knows to be chosen. */
    record Envelope(long clusterId, MonitorInfo from, MapPosition position, PaxosMessage body) implements Message {
        public int committed() {
            return position.epoch();
        }
    }

    /** A value that was proposed for a slot under a ballot. */
    record Vote(long ballot, int slot, byte[] value) {}

    /** Says who runs, member or not, and how far it has got. */
    record Hello() implements PaxosMessage {}

    /** The answer to a {@link Hello}, which also shows that the sender can be connected to. */
    record Here() implements PaxosMessage {}

    /** The sender is rebuilding the map from the OSDs, which must not find another leader meanwhile. */
    record Recovering() implements PaxosMessage {}

    /** The sender's disk hangs, so it neither leads nor votes. */
    record Stalled() implements PaxosMessage {}

    /** Asks whether an election is wanted, and changes nothing. */
    record Poll() implements PaxosMessage {}

    /** The answer to a {@link Poll} from a monitor that hears no other leader. */
    record Willing(long promised) implements PaxosMessage {}

    /** Phase 1, for all later slots. */
    record Prepare(long ballot) implements PaxosMessage {}

    /** The sender's {@code committed} when it promised, and what it had accepted for the slot after that. */
    record Promise(long ballot, int committed, @Nullable Vote accepted) implements PaxosMessage {}

    /** Phase 2. */
    record Accept(Vote vote) implements PaxosMessage {}

    /** The vote is on the sender's disk. */
    record Accepted(long ballot, int slot) implements PaxosMessage {}

    /** The leader's heartbeat, which also announces each commit. */
    record Beat(long ballot, long beatNumber) implements PaxosMessage {}

    /** The sender had promised no higher ballot when that heartbeat came. */
    record Following(long ballot, long beatNumber) implements PaxosMessage {}

    /** Refuses a ballot. */
    record Outbid(long promised) implements PaxosMessage {}

    /** Asks for what was chosen after the sender's {@code committed}. */
    record Fetch() implements PaxosMessage {}

    /** The values of consecutive slots. */
    record Chosen(int firstSlot, List<byte[]> values) implements PaxosMessage {}

    /** The state after a slot, for a monitor that the log no longer reaches. */
    record Snapshot(int slot, byte[] state) implements PaxosMessage {}
}

package io.nacre.wire.host;

import io.aeron.Aeron;
import io.aeron.ExclusivePublication;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.logbuffer.BufferClaim;
import io.aeron.logbuffer.FragmentHandler;
import io.aeron.logbuffer.FrameDescriptor;
import io.aeron.logbuffer.Header;
import io.aeron.protocol.DataHeaderFlyweight;
import org.agrona.BitUtil;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** A channel's two Aeron streams. Each is asked for without waiting, and appears some turns of the driver later. */
final class AeronStreams implements FragmentHandler {
    static final byte[] NOTHING = {};

    private final Aeron aeron;
    private final BufferClaim claim = new BufferClaim();
    private int packetBytes;
    private long subscriptionId = Aeron.NULL_VALUE;
    private long publicationId = Aeron.NULL_VALUE;
    private @Nullable Subscription subscription;
    private @Nullable ExclusivePublication publication;
    private long sentPosition;
    private long receivedPosition;

    /** Where {@link #onFragment} gathers a frame, and the start of one that the last call left unfinished. */
    private byte[] target = NOTHING;

    private byte[] unfinished = NOTHING;
    private int gathered;
    private boolean complete;

    AeronStreams(Aeron aeron) {
        this.aeron = aeron;
    }

    void subscribe(String uri, int streamId) {
        subscriptionId = aeron.asyncAddSubscription(uri, streamId);
    }

    void publish(String uri, int streamId, int packetBytes) {
        this.packetBytes = packetBytes;
        publicationId = aeron.asyncAddExclusivePublication(uri, streamId);
    }

    /** Collects what the driver has made. Returns true while something is awaited, and throws if it was refused. */
    boolean collect() {
        long awaited = subscriptionId;
        if (awaited != Aeron.NULL_VALUE) {
            subscriptionId = Aeron.NULL_VALUE;
            subscription = aeron.getSubscription(awaited);
            subscriptionId = subscription == null ? awaited : Aeron.NULL_VALUE;
        }
        awaited = publicationId;
        if (awaited != Aeron.NULL_VALUE) {
            publicationId = Aeron.NULL_VALUE;
            publication = aeron.getExclusivePublication(awaited);
            publicationId = publication == null ? awaited : Aeron.NULL_VALUE;
        }
        return subscriptionId != Aeron.NULL_VALUE || publicationId != Aeron.NULL_VALUE;
    }

    /** The UDP port that the subscription got, or 0 until it is known. */
    int localPort() {
        String endpoint = subscription == null ? null : subscription.resolvedEndpoint();
        return endpoint == null ? 0 : Integer.parseInt(endpoint.substring(endpoint.lastIndexOf(':') + 1));
    }

    long sentPosition() {
        return sentPosition;
    }

    long receivedPosition() {
        return receivedPosition;
    }

    /** How much has arrived of a frame that is not whole yet. */
    int unfinishedBytes() {
        return gathered;
    }

    /** There must be room for the frame, and for as much padding at a term's end. */
    boolean hasRoom() {
        return publication != null && publication.availableWindow() > 3 * SocketLink.FRAME_BYTES;
    }

    /**
     * Cuts a frame into fragments of one packet each. Aeron would do so too, but would then send only one in each turn.
     * An empty frame is passed over by {@link #receive}. One that is refused in spite of {@link #hasRoom} is lost.
     */
    void send(byte[] frame, int length) {
        if (publication == null) {
            return;
        }
        int at = 0;
        do {
            int count = Math.min(length - at, packetBytes - DataHeaderFlyweight.HEADER_LENGTH);
            long result = publication.tryClaim(count, claim);
            if (result == Publication.ADMIN_ACTION) {
                result = publication.tryClaim(count, claim);
            }
            if (result < 0) {
                return;
            }
            int flags = (at == 0 ? FrameDescriptor.BEGIN_FRAG_FLAG : 0)
                    | (at + count == length ? FrameDescriptor.END_FRAG_FLAG : 0);
            claim.buffer().putBytes(claim.offset(), frame, at, count);
            // The SendingEndpoint reads the size of a packet there.
            claim.flags((byte) flags).reservedValue(packetBytes).commit();
            sentPosition = result;
            at += count;
        } while (at < length);
    }

    int receive(byte[] frame) {
        if (subscription == null) {
            return 0;
        }
        // The caller's array serves other connections between calls, so a frame that arrives in parts is kept aside.
        target = gathered == 0 ? frame : unfinished;
        boolean aside = gathered > 0;
        complete = false;
        while (!complete) {
            if (!pollFragment(subscription)) {
                if (!aside && gathered > 0) {
                    unfinished = unfinished.length == frame.length ? unfinished : new byte[frame.length];
                    System.arraycopy(frame, 0, unfinished, 0, gathered);
                }
                return 0;
            }
        }
        int length = gathered;
        gathered = 0;
        if (aside) {
            System.arraycopy(unfinished, 0, frame, 0, length);
        }
        return length;
    }

    /** A poll that meets the padding at a term's end finds nothing, though the next term may hold more. */
    private boolean pollFragment(Subscription from) {
        int found = from.poll(this, 1);
        return found > 0 || from.poll(this, 1) > 0;
    }

    /**
     * Aeron gives up a stream that has been silent for too long, and rejoins it wherever the sender has got to. So only
     * an unbroken run from a first to a last fragment is a frame. The rest is dropped, and shows as a missing frame.
     */
    @Override
    public void onFragment(DirectBuffer buffer, int offset, int length, Header header) {
        boolean first = (header.flags() & FrameDescriptor.BEGIN_FRAG_FLAG) != 0;
        long start = header.position() - BitUtil.align(header.frameLength(), FrameDescriptor.FRAME_ALIGNMENT);
        long skipped = start - receivedPosition;
        boolean overPadding = start % Driver.TERM_BYTES == 0 && skipped > 0 && skipped < header.frameLength();
        boolean follows = gathered > 0 && (skipped == 0 || overPadding);
        receivedPosition = header.position();
        int at = first ? 0 : gathered;
        if (!(first || follows) || length > target.length - at) {
            gathered = 0;
            return;
        }
        buffer.getBytes(offset, target, at, length);
        gathered = at + length;
        complete = gathered > 0 && (header.flags() & FrameDescriptor.END_FRAG_FLAG) != 0;
    }

    /** The driver still sends what was offered. */
    void close() {
        if (subscription != null) {
            subscription.close();
        }
        if (publication != null) {
            publication.close();
        }
    }
}

package io.nacre.wire.host;

import io.aeron.Aeron;
import io.aeron.ExclusivePublication;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.logbuffer.FragmentHandler;
import io.aeron.logbuffer.FrameDescriptor;
import io.aeron.logbuffer.Header;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** A channel's two Aeron streams. Each is asked for without waiting, and appears some turns of the driver later. */
final class AeronStreams implements FragmentHandler {
    private static final byte[] NOTHING = {};

    private final Aeron aeron;
    private final UnsafeBuffer outgoing = new UnsafeBuffer(NOTHING);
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

    void publish(String uri, int streamId) {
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

    boolean offer(byte[] frame, int length) {
        if (publication == null) {
            return false;
        }
        outgoing.wrap(frame);
        long result = publication.offer(outgoing, 0, length);
        if (result == Publication.ADMIN_ACTION) {
            result = publication.offer(outgoing, 0, length);
        }
        sentPosition = Math.max(sentPosition, result);
        return result > 0;
    }

    /** Sends an empty message, which {@link #receive} passes over. */
    void offerNothing() {
        if (publication != null) {
            outgoing.wrap(NOTHING);
            publication.offer(outgoing, 0, 0);
        }
    }

    int receive(byte[] frame) {
        if (subscription == null) {
            return 0;
        }
        // The caller's array serves other connections between calls, so a frame that arrives in parts is kept aside.
        target = gathered == 0 ? frame : unfinished;
        boolean aside = gathered > 0;
        complete = false;
        while (!complete || gathered == 0) {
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

    /** Fragments with false flags or sizes make a frame that fails its tag; they cannot make a larger one. */
    @Override
    public void onFragment(DirectBuffer buffer, int offset, int length, Header header) {
        int count = Math.min(length, target.length - gathered);
        buffer.getBytes(offset, target, gathered, count);
        gathered += count;
        complete = (header.flags() & FrameDescriptor.END_FRAG_FLAG) != 0 || gathered == target.length;
        receivedPosition = header.position();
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

package io.nacre.wire.link;

import io.nacre.wire.Payload;
import io.nacre.wire.codec.Codec;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;

/** What all connections of one endpoint share, so that an idle connection holds no buffer. */
final class SharedBuffers {
    final Codec codec;
    final Logger log;
    final Counters counters = new Counters();
    final List<Payload> encoding = new ArrayList<>();
    final AssemblyRoom room = new AssemblyRoom();
    final byte[] frame;
    final byte[] batch;

    /** A stranger must not be able to fill the log. */
    long quietUntilAwakeNs;

    SharedBuffers(Codec codec, int maxFrameBytes, Logger log) {
        if (maxFrameBytes > Inbox.SMALL_BYTES) {
            throw new IllegalArgumentException("frames of " + maxFrameBytes + " bytes need a larger Inbox.SMALL_BYTES");
        }
        this.log = log;
        this.codec = codec;
        this.frame = new byte[maxFrameBytes];
        this.batch = new byte[maxFrameBytes - SealedConnection.OVERHEAD_BYTES];
    }
}

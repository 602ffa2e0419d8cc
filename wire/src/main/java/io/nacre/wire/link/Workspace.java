package io.nacre.wire.link;

import io.nacre.wire.codec.Codec;
import java.util.ArrayList;
import java.util.List;

/** What all connections of one endpoint share, so that an idle connection holds no buffer. */
final class Workspace {
    final Codec codec;
    final Counters counters = new Counters();
    final List<byte[]> encoding = new ArrayList<>();
    final byte[] frame;
    final byte[] batch;

    /** Bytes set aside for messages that have partly arrived. */
    long assemblingBytes;

    /** A stranger must not be able to fill the log. */
    long quietUntilAwakeNs;

    Workspace(Codec codec, int maxFrameBytes) {
        this.codec = codec;
        this.frame = new byte[maxFrameBytes];
        this.batch = new byte[maxFrameBytes - SealedConnection.OVERHEAD_BYTES];
    }
}

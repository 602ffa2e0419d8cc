package io.nacre.wire.codec;

import io.nacre.monitor.MonitorNode;
import io.nacre.osd.OsdNode;
import io.nacre.wire.Message;
import java.util.Arrays;

/** Any bytes are refused as undecodable, or are a message that can be sent on unchanged. */
public final class CodecFuzzer {
    private static final Codec[] CODECS = {new Codec(MonitorNode.SCHEMA), new Codec(OsdNode.SCHEMA)};

    private CodecFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        for (Codec codec : CODECS) {
            Message message;
            try {
                message = codec.decode(input);
            } catch (UndecodableException refused) {
                continue;
            }
            byte[] canonical = codec.encode(message);
            if (!Arrays.equals(canonical, codec.encode(codec.decode(canonical)))) {
                throw new AssertionError("changed on its way: " + message);
            }
        }
    }
}

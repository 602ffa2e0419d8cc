package io.nacre.wire.codec;

import com.esotericsoftware.kryo.io.Output;
import io.nacre.monitor.MonitorNode;
import io.nacre.osd.OsdNode;
import io.nacre.wire.Message;
import io.nacre.wire.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Any bytes are refused as undecodable, or are a message that can be sent on unchanged. */
public final class CodecFuzzer {
    private static final Codec[] CODECS = {new Codec(MonitorNode.SCHEMA), new Codec(OsdNode.SCHEMA)};

    private CodecFuzzer() {}

    /** Seeds the corpus with every type, since nothing guides the fuzzer to their ids. */
    public static void fuzzerInitialize() throws IOException {
        for (Schema schema : List.of(MonitorNode.SCHEMA, OsdNode.SCHEMA)) {
            for (int id : schema.types().keySet()) {
                Output seed = new Output(64);
                seed.writeVarInt(id, true);
                Files.write(Path.of("..", "corpus", "type-" + id), seed.getBuffer());
            }
        }
    }

    public static void fuzzerTestOneInput(byte[] input) {
        for (Codec codec : CODECS) {
            Message message;
            try {
                message = codec.decode(input);
            } catch (UndecodableException refused) {
                continue;
            }
            byte[] canonical = codec.encode(message);
            if (!Arrays.equals(canonical, codec.encode(codec.decode(canonical, 0, canonical.length, true)))) {
                throw new AssertionError("changed on its way: " + message);
            }
        }
    }
}

package io.nacre.bench.jmh;

import io.nacre.protocol.Protocol;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.RequestId;
import io.nacre.protocol.object.WriteOp;
import io.nacre.wire.Message;
import io.nacre.wire.Payload;
import io.nacre.wire.codec.Codec;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One operation encodes or decodes a client's write of 1 KiB. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class CodecBenchmark {
    private final Codec codec = new Codec(Protocol.SCHEMA);
    private final Message write = new Request.Write(
            new RequestId(-1, 100_000),
            new PgId(1, 3, 5),
            7,
            99_000,
            "object-100000",
            new WriteOp.Put(WriteOp.REPLACE, Payload.of(new byte[1024]), -1, new byte[0], null));
    private final byte[] encoded = codec.encode(write);

    @Benchmark
    public byte[] encode() {
        return codec.encode(write);
    }

    @Benchmark
    public Message decode() {
        return codec.decode(encoded);
    }
}

package io.nacre.client.internal;

import io.nacre.client.NacreException;
import io.nacre.client.ObjectInfo;
import io.nacre.client.ObjectVersion;
import io.nacre.client.ReadOptions;
import io.nacre.client.Receipt;
import io.nacre.client.WriteOptions;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.client.internal.node.WriteSpec;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Between the protocol's types and the API's. */
public final class Conversions {
    private Conversions() {}

    public static @Nullable Version version(@Nullable ObjectVersion version) {
        return version == null ? null : new Version(version.interval(), version.counter());
    }

    public static Receipt receipt(WriteResult result) {
        return new Receipt(exposed(result.version()), result.size(), result.crc());
    }

    public static ObjectInfo info(String name, Outcome.Found found) {
        long modified = found.system().modifiedMillis();
        return new ObjectInfo(
                name,
                found.size(),
                exposed(found.version()),
                found.crc(),
                MetadataCodec.decode(found.metadata()),
                modified == 0 ? null : Instant.ofEpochMilli(modified));
    }

    public static WriteSpec writeSpec(String pool, String name, long offset, WriteOptions options) {
        Version condition = offset == WriteOp.REPLACE ? version(options.condition()) : condition(options);
        return new WriteSpec(ObjectKey.of(pool, name), offset, MetadataCodec.encode(options.metadata()), condition);
    }

    /** The condition of a write that takes no metadata. */
    public static @Nullable Version condition(WriteOptions options) {
        if (!options.metadata().isEmpty()) {
            throw new NacreException.InvalidInput("only a write of a whole object takes metadata; set it separately");
        }
        return version(options.condition());
    }

    public static ReadSpec readSpec(String pool, String name, ReadOptions options) {
        return new ReadSpec(ObjectKey.of(pool, name), options.offset(), options.length(), version(options.condition()));
    }

    /** Returns a position within an object, or refuses it. */
    public static long position(String what, long value) {
        if (value < 0 || value > Limits.MAX_OBJECT_BYTES) {
            throw new NacreException.InvalidInput(what + " cannot be " + value + "; use 0 to 64 GiB");
        }
        return value;
    }

    private static ObjectVersion exposed(Version version) {
        return new ObjectVersion(version.interval(), version.counter());
    }
}

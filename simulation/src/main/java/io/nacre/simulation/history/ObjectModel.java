package io.nacre.simulation.history;

import io.nacre.protocol.object.Version;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The sequential model of one object. */
final class ObjectModel {
    static final ObjectModel MISSING = new ObjectModel(null, "", Version.ZERO, Version.ZERO);

    private final byte @Nullable [] bytes;
    private final int crc;
    private final String metadata;
    /** Null after a write of unknown outcome, until a read shows it. */
    private final @Nullable Version version;
    /** The highest version that is known so far. Versions only rise. */
    private final Version floor;

    private ObjectModel(byte @Nullable [] bytes, String metadata, @Nullable Version version, Version floor) {
        this.bytes = bytes;
        this.crc = bytes == null ? 0 : crc(bytes, Action.Read.WHOLE);
        this.metadata = metadata;
        this.version = bytes == null ? Version.ZERO : version;
        this.floor = floor;
    }

    /** The state after the operation, which is this one if it changes nothing, or null if it cannot come next. */
    @Nullable
    ObjectModel after(Operation operation) {
        Action action = operation.action();
        if (operation.result() instanceof Result.Applied applied) {
            ObjectModel next = applied.version().compareTo(floor) > 0 ? write(action, applied.version()) : null;
            return next == null || next.bytes == null || next.is(applied.size(), applied.crc()) ? next : null;
        }
        if (operation.result() instanceof Result.Seen seen) {
            return read((Action.Read) action, seen);
        }
        return switch ((Result.Plain) operation.result()) {
            case UNKNOWN -> write(action, null);
            case LISTED -> bytes != null ? this : null;
            case MISSING -> bytes == null ? this : null;
            case CONFLICT -> holds(action.condition()) ? null : this;
            case NO_EFFECT -> this;
        };
    }

    private @Nullable ObjectModel read(Action.Read read, Result.Seen seen) {
        if (bytes == null
                || !is(seen.size(), seen.crc())
                || !metadata.equals(seen.metadata())
                || crc(bytes, read) != seen.partCrc()) {
            return null;
        }
        if (version != null) {
            return version.equals(seen.version()) ? this : null;
        }
        return seen.version().compareTo(floor) > 0
                ? new ObjectModel(bytes, metadata, seen.version(), seen.version())
                : null;
    }

    private @Nullable ObjectModel write(Action action, @Nullable Version next) {
        if (!holds(action.condition())) {
            return null;
        }
        Version nextFloor = next == null ? floor : next;
        if (action instanceof Action.Put put) {
            return new ObjectModel(put.data(), put.metadata(), next, nextFloor);
        }
        if (action instanceof Action.Append append) {
            return new ObjectModel(overlay(bytes == null ? 0 : bytes.length, append.data()), metadata, next, nextFloor);
        }
        if (action instanceof Action.Write write) {
            return new ObjectModel(overlay(write.offset(), write.data()), metadata, next, nextFloor);
        }
        if (bytes == null) {
            return null;
        }
        if (action instanceof Action.Truncate truncate) {
            return new ObjectModel(Arrays.copyOf(bytes, truncate.size()), metadata, next, nextFloor);
        }
        if (action instanceof Action.SetMetadata set) {
            return new ObjectModel(bytes, set.metadata(), next, nextFloor);
        }
        return action instanceof Action.Remove ? new ObjectModel(null, "", next, nextFloor) : null;
    }

    private byte[] overlay(int offset, byte[] data) {
        byte[] old = bytes == null ? new byte[0] : bytes;
        byte[] result = Arrays.copyOf(old, Math.max(old.length, offset + data.length));
        System.arraycopy(data, 0, result, offset, data.length);
        return result;
    }

    private boolean holds(@Nullable Version condition) {
        return condition == null || condition.equals(version);
    }

    private boolean is(long size, int expectedCrc) {
        return bytes != null && bytes.length == size && crc == expectedCrc;
    }

    private static int crc(byte[] bytes, Action.Read range) {
        int from = Math.min(range.offset(), bytes.length);
        var crc = new CRC32C();
        crc.update(bytes, from, Math.min(range.length(), bytes.length - from));
        return (int) crc.getValue();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ObjectModel that
                && crc == that.crc
                && Objects.equals(version, that.version)
                && floor.equals(that.floor)
                && metadata.equals(that.metadata)
                && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Objects.hash(crc, version, floor, metadata);
    }

    @Override
    public String toString() {
        return bytes == null
                ? "missing"
                : "version %s, size %d, crc %d".formatted(version == null ? "unknown" : version, bytes.length, crc);
    }
}

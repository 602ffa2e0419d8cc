package io.nacre.wire.codec;

import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Output;
import io.nacre.wire.Connection;
import io.nacre.wire.Payload;
import java.util.Arrays;
import java.util.List;

/** Collects an encoding as a list of slices: copies of what Kryo wrote, and between them the large payloads as they are. */
final class SliceOutput extends Output {
    private static final int BLOCK_BYTES = 32 << 10;

    private List<Payload> slices = List.of();
    private long size;

    SliceOutput() {
        super(BLOCK_BYTES);
    }

    void begin(List<Payload> target) {
        slices = target;
        size = 0;
        reset();
    }

    /** Lets go of the list, and returns the bytes that it was given. */
    int end() {
        slices = List.of();
        return (int) size;
    }

    void writePayload(Payload payload) {
        writeVarInt(payload.length(), true);
        if (payload.length() < Codec.MIN_SHARED_BYTES) {
            writeBytes(payload.array(), payload.offset(), payload.length());
        } else {
            flush();
            add(payload);
        }
    }

    /** Kryo also calls this when its buffer is full. */
    @Override
    public void flush() {
        if (position > 0) {
            add(Payload.of(Arrays.copyOf(buffer, position)));
            position = 0;
        }
    }

    private void add(Payload slice) {
        size += slice.length();
        if (size > Connection.MAX_MESSAGE_BYTES) {
            throw new KryoException("it is over the limit of " + Connection.MAX_MESSAGE_BYTES + " bytes");
        }
        slices.add(slice);
    }
}

package io.nacre.wire.codec;

import com.esotericsoftware.kryo.io.Input;
import io.nacre.wire.Payload;

/** Reads large payloads as slices of the array, if the message may keep that. */
final class SliceInput extends Input {
    private static final byte[] NOTHING = {};

    private boolean mayKeep;

    SliceInput() {
        super(NOTHING);
    }

    void begin(byte[] bytes, int offset, int length, boolean mayKeep) {
        setBuffer(bytes, offset, length);
        setMaxArraySize(length);
        this.mayKeep = mayKeep;
    }

    void finish() {
        setBuffer(NOTHING);
    }

    Payload readPayload() {
        int length = BuiltinShape.readCount(this, 1);
        if (!mayKeep || length < Codec.MIN_SHARED_BYTES) {
            return Payload.of(readBytes(length));
        }
        Payload slice = Payload.of(buffer, position, length);
        position += length;
        return slice;
    }
}

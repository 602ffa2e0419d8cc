package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import io.nacre.wire.Message;
import io.nacre.wire.Payload;
import io.nacre.wire.Schema;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Encodes and decodes the messages of one schema. Costly to build, and for one thread at a time. */
public final class Codec {
    /** How deeply records and enums may nest. */
    public static final int MAX_DEPTH = 16;

    /** A smaller payload is copied. That is cheap, and it does not keep a larger array alive. */
    static final int MIN_SHARED_BYTES = 4 << 10;

    private final Shape anyMessage;
    private final Kryo kryo = new Kryo();
    private final SliceInput input = new SliceInput();
    private final SliceOutput output = new SliceOutput();

    /** Throws {@link IllegalArgumentException} if the schema holds a type that cannot cross the wire. */
    public Codec(Schema schema) {
        anyMessage = Shapes.Tagged.of(Message.class, schema);
        kryo.setRegistrationRequired(true);
        kryo.setReferences(false);
        kryo.setMaxDepth(MAX_DEPTH);
        for (Map.Entry<Integer, Class<?>> entry : schema.types().entrySet()) {
            Class<?> type = entry.getValue();
            if (!type.isRecord() && !type.isEnum()) {
                throw new IllegalArgumentException(type + " is neither a record nor an enum");
            }
            kryo.register(
                    type,
                    type.isEnum() ? new EnumSerializer(type) : new RecordSerializer(type, schema),
                    entry.getKey());
        }
    }

    public byte[] encode(Message message) {
        List<Payload> slices = new ArrayList<>();
        ByteBuffer whole = ByteBuffer.allocate(encode(message, slices));
        slices.forEach(slice -> whole.put(slice.asBuffer()));
        return whole.array();
    }

    /**
     * Appends the encoding as slices, and returns its size. Large payloads are among them, and are not copied.
     *
     * @throws IllegalArgumentException if the message does not fit the schema, or is too large or too deep
     */
    public int encode(Message message, List<Payload> slices) {
        output.begin(slices);
        try {
            anyMessage.write(kryo, output, message);
            output.flush();
            return output.end();
        } catch (KryoException e) {
            throw new IllegalArgumentException(
                    "cannot send " + message.getClass().getName() + ": " + e.getMessage(), e);
        } finally {
            output.end();
        }
    }

    public Message decode(byte[] bytes) {
        return decode(bytes, 0, bytes.length);
    }

    /** Throws {@link UndecodableException} unless the range is exactly one message. Keeps no reference to it. */
    public Message decode(byte[] bytes, int offset, int length) {
        return decode(bytes, offset, length, false);
    }

    /** If {@code mayKeep}, large payloads are slices of {@code bytes}, which must then never change. */
    public Message decode(byte[] bytes, int offset, int length, boolean mayKeep) {
        input.begin(bytes, offset, length, mayKeep);
        try {
            Message message = (Message) anyMessage.read(kryo, input);
            if (input.position() != offset + length) {
                throw new KryoException("bytes follow its end");
            }
            return message;
        } catch (RuntimeException e) {
            throw new UndecodableException(e);
        } finally {
            input.finish();
        }
    }
}

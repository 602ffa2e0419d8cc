package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Schema;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Encodes and decodes the messages of one schema. Costly to build, and for one thread at a time. */
public final class Codec {
    /** How deeply records and enums may nest. */
    public static final int MAX_DEPTH = 16;

    private static final int BLOCK_BYTES = 32 << 10;
    private static final byte[] NOTHING = {};

    private final Shape anyMessage;
    private final Kryo kryo = new Kryo();
    private final Input input = new Input(NOTHING);
    private final BlockSink sink = new BlockSink();
    private final Output output = new Output(sink, BLOCK_BYTES);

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
        List<byte[]> blocks = new ArrayList<>();
        ByteBuffer whole = ByteBuffer.allocate(encode(message, blocks));
        blocks.forEach(whole::put);
        return whole.array();
    }

    /**
     * Appends the encoding in small blocks, so that a large message needs no large buffer, and returns its size.
     *
     * @throws IllegalArgumentException if the message does not fit the schema, or is too large or too deep
     */
    public int encode(Message message, List<byte[]> blocks) {
        sink.blocks = blocks;
        sink.size = 0;
        output.reset();
        try {
            anyMessage.write(kryo, output, message);
            output.flush();
            return sink.size;
        } catch (KryoException e) {
            throw new IllegalArgumentException(
                    "cannot send " + message.getClass().getName() + ": " + e.getMessage(), e);
        } finally {
            sink.blocks = List.of();
        }
    }

    public Message decode(byte[] bytes) {
        return decode(bytes, 0, bytes.length);
    }

    /** Throws {@link UndecodableException} unless the range is exactly one message. Keeps no reference to it. */
    public Message decode(byte[] bytes, int offset, int length) {
        input.setBuffer(bytes, offset, length);
        input.setMaxArraySize(length);
        try {
            Message message = (Message) anyMessage.read(kryo, input);
            if (input.position() != offset + length) {
                throw new KryoException("bytes follow its end");
            }
            return message;
        } catch (RuntimeException e) {
            throw new UndecodableException(e);
        } finally {
            input.setBuffer(NOTHING);
        }
    }

    private static final class BlockSink extends OutputStream {
        List<byte[]> blocks = List.of();
        int size;

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            size += length;
            if (size > Connection.MAX_MESSAGE_BYTES) {
                throw new KryoException("it is over the limit of " + Connection.MAX_MESSAGE_BYTES + " bytes");
            }
            blocks.add(Arrays.copyOfRange(bytes, offset, offset + length));
        }
    }
}

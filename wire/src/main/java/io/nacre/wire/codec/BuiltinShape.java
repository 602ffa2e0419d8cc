package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.nacre.wire.Payload;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The types that need no registration. */
enum BuiltinShape implements Shape {
    BOOLEAN(boolean.class, Boolean.class),
    BYTE(byte.class, Byte.class),
    SHORT(short.class, Short.class),
    CHAR(char.class, Character.class),
    INT(int.class, Integer.class),
    LONG(long.class, Long.class),
    FLOAT(float.class, Float.class),
    DOUBLE(double.class, Double.class),
    STRING(String.class, String.class),
    BYTES(byte[].class, byte[].class),
    PAYLOAD(Payload.class, Payload.class),
    INTS(int[].class, int[].class),
    LONGS(long[].class, long[].class);

    private final Class<?> plain;
    private final Class<?> boxed;

    BuiltinShape(Class<?> plain, Class<?> boxed) {
        this.plain = plain;
        this.boxed = boxed;
    }

    static @Nullable BuiltinShape of(Class<?> type) {
        for (BuiltinShape builtin : values()) {
            if (type == builtin.plain || type == builtin.boxed) {
                return builtin;
            }
        }
        return null;
    }

    /** Reads an element count, and refuses one that the rest of the message cannot hold. */
    static int readCount(Input in, int bytesEach) {
        int count = in.readVarInt(true);
        int left = in.limit() - in.position();
        if (count < 0 || count > left / bytesEach) {
            throw new KryoException("a length of " + count + " with " + left + " bytes left");
        }
        return count;
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
        switch (this) {
            case BOOLEAN -> out.writeBoolean((Boolean) value);
            case BYTE -> out.writeByte((byte) value);
            case SHORT -> out.writeShort((Short) value);
            case CHAR -> out.writeChar((Character) value);
            case INT -> out.writeVarInt((Integer) value, false);
            case LONG -> out.writeVarLong((Long) value, false);
            case FLOAT -> out.writeFloat((Float) value);
            case DOUBLE -> out.writeDouble((Double) value);
            case STRING -> out.writeString((String) value);
            case BYTES -> writeArray(out, ((byte[]) value).length, (byte[]) value);
            case PAYLOAD -> ((SliceOutput) out).writePayload((Payload) value);
            case INTS -> {
                // Bulk copies, because a loop over the elements crawls until it is compiled.
                int[] ints = (int[]) value;
                byte[] bytes = new byte[Math.multiplyExact(ints.length, Integer.BYTES)];
                view(bytes, 0, bytes.length).asIntBuffer().put(ints);
                writeArray(out, ints.length, bytes);
            }
            case LONGS -> {
                long[] longs = (long[]) value;
                byte[] bytes = new byte[Math.multiplyExact(longs.length, Long.BYTES)];
                view(bytes, 0, bytes.length).asLongBuffer().put(longs);
                writeArray(out, longs.length, bytes);
            }
        }
    }

    @Override
    public Object read(Kryo kryo, Input in) {
        return switch (this) {
            case BOOLEAN -> in.readBoolean();
            case BYTE -> in.readByte();
            case SHORT -> in.readShort();
            case CHAR -> in.readChar();
            case INT -> in.readVarInt(false);
            case LONG -> in.readVarLong(false);
            case FLOAT -> in.readFloat();
            case DOUBLE -> in.readDouble();
            case STRING -> Objects.requireNonNull(in.readString(), "a null string");
            case BYTES -> in.readBytes(readCount(in, 1));
            case PAYLOAD -> ((SliceInput) in).readPayload();
            case INTS -> {
                int[] ints = new int[readCount(in, Integer.BYTES)];
                take(in, ints.length * Integer.BYTES).asIntBuffer().get(ints);
                yield ints;
            }
            case LONGS -> {
                long[] longs = new long[readCount(in, Long.BYTES)];
                take(in, longs.length * Long.BYTES).asLongBuffer().get(longs);
                yield longs;
            }
        };
    }

    private static void writeArray(Output out, int count, byte[] bytes) {
        out.writeVarInt(count, true);
        out.writeBytes(bytes);
    }

    private static ByteBuffer take(Input in, int length) {
        int start = in.position();
        in.setPosition(start + length);
        return view(in.getBuffer(), start, length);
    }

    private static ByteBuffer view(byte[] bytes, int offset, int length) {
        return ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.LITTLE_ENDIAN);
    }
}

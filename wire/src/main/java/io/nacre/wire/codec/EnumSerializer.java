package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;

/** A constant's position, so a new constant goes at the end. Unlike Kryo's own, it has no encoding of null. */
final class EnumSerializer extends Serializer<Object> {
    private final Object[] constants;

    EnumSerializer(Class<?> type) {
        constants = type.getEnumConstants();
    }

    @Override
    @SuppressWarnings("EnumOrdinal")
    public void write(Kryo kryo, Output out, Object value) {
        out.writeVarInt(((Enum<?>) value).ordinal(), true);
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
        int index = in.readVarInt(true);
        if (index < 0 || index >= constants.length) {
            throw new KryoException(type.getSimpleName() + " has no constant " + index);
        }
        return constants[index];
    }
}

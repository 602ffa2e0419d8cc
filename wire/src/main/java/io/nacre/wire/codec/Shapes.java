package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.nacre.wire.Schema;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;

/** Finds the shape of a declared type. */
final class Shapes {
    private Shapes() {}

    static Shape of(Type type, Schema schema, String owner) {
        if (type instanceof ParameterizedType generic && generic.getRawType() == List.class) {
            return new ListOf(of(generic.getActualTypeArguments()[0], schema, owner));
        }
        if (type instanceof WildcardType wildcard) {
            return of(wildcard.getUpperBounds()[0], schema, owner);
        }
        if (type instanceof Class<?> plain) {
            BuiltinShape builtin = BuiltinShape.of(plain);
            if (builtin != null) {
                return builtin;
            }
            Tagged tagged = Tagged.of(plain, schema);
            if (!tagged.ids.isEmpty()) {
                return tagged;
            }
        }
        throw new IllegalArgumentException(
                owner + " needs " + type.getTypeName() + ", which cannot cross the wire; see Schema for what can");
    }

    private record ListOf(Shape element) implements Shape {
        @Override
        public void write(Kryo kryo, Output out, Object value) {
            List<?> list = (List<?>) value;
            out.writeVarInt(list.size(), true);
            for (Object each : list) {
                element.write(kryo, out, Objects.requireNonNull(each, "a list holds null"));
            }
        }

        @Override
        public Object read(Kryo kryo, Input in) {
            int count = BuiltinShape.readCount(in, 1);
            // Grown as elements arrive: nested lists could each claim the same remaining bytes.
            List<Object> list = new ArrayList<>(Math.min(count, 1024));
            for (int i = 0; i < count; i++) {
                list.add(element.read(kryo, in));
            }
            return List.copyOf(list);
        }
    }

    /** A registered type's id, then its value. Kryo's own class tag would also accept a class name, and load it. */
    record Tagged(Class<?> declared, BitSet ids) implements Shape {
        static Tagged of(Class<?> declared, Schema schema) {
            BitSet ids = new BitSet();
            schema.types().forEach((id, type) -> ids.set(id, declared.isAssignableFrom(type)));
            return new Tagged(declared, ids);
        }

        @Override
        public void write(Kryo kryo, Output out, Object value) {
            Class<?> type = value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
            Registration registration = kryo.getClassResolver().getRegistration(type);
            if (registration == null || registration.getId() < Schema.FIRST_ID) {
                throw new KryoException(type.getName() + " is not in the schema");
            }
            out.writeVarInt(registration.getId(), true);
            kryo.writeObject(out, value, registration.getSerializer());
        }

        @Override
        public Object read(Kryo kryo, Input in) {
            int id = in.readVarInt(true);
            if (id < 0 || !ids.get(id)) {
                throw new KryoException("type " + id + " is no " + declared.getSimpleName());
            }
            Registration registration = kryo.getRegistration(id);
            Class<?> type = registration.getType();
            return kryo.readObject(in, type, registration.getSerializer());
        }
    }
}

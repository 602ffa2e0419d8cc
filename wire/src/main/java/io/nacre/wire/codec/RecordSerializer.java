package io.nacre.wire.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.nacre.wire.Schema;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import org.jspecify.annotations.Nullable;

/** A record's components in order. Decoding goes through the constructor, so its checks guard the wire too. */
final class RecordSerializer extends Serializer<Object> {
    private record Part(Field field, Shape shape, boolean nullable) {}

    private final Part[] parts;
    private final Constructor<?> constructor;

    RecordSerializer(Class<?> type, Schema schema) {
        RecordComponent[] components = type.getRecordComponents();
        Class<?>[] parameters = new Class<?>[components.length];
        parts = new Part[components.length];
        try {
            for (int i = 0; i < parts.length; i++) {
                RecordComponent component = components[i];
                parameters[i] = component.getType();
                // Fields, because an accessor may copy its array.
                Field field = type.getDeclaredField(component.getName());
                field.setAccessible(true);
                parts[i] = new Part(
                        field,
                        Shapes.of(component.getGenericType(), schema, type.getName()),
                        !parameters[i].isPrimitive()
                                && component.getAnnotatedType().isAnnotationPresent(Nullable.class));
            }
            constructor = type.getDeclaredConstructor(parameters);
            constructor.setAccessible(true);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("cannot inspect " + type, e);
        }
    }

    @Override
    public void write(Kryo kryo, Output out, Object record) {
        for (Part part : parts) {
            Object value;
            try {
                value = part.field.get(record);
            } catch (IllegalAccessException e) {
                throw new KryoException(e);
            }
            if (part.nullable) {
                out.writeBoolean(value != null);
            }
            if (value != null) {
                part.shape.write(kryo, out, value);
            } else if (!part.nullable) {
                throw new KryoException(
                        part.field.getName() + " of " + constructor.getName() + " is null but not @Nullable");
            }
        }
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
        Object[] values = new Object[parts.length];
        for (int i = 0; i < parts.length; i++) {
            if (!parts[i].nullable || in.readBoolean()) {
                values[i] = parts[i].shape.read(kryo, in);
            }
        }
        try {
            return constructor.newInstance(values);
        } catch (InvocationTargetException e) {
            throw new KryoException(type.getSimpleName() + " refused its values: " + e.getCause(), e);
        } catch (ReflectiveOperationException e) {
            throw new KryoException(e);
        }
    }
}

package io.nacre.protocol.stored;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiConsumer;

/** Writes the big-endian fields that stored records are made of. {@link FieldReader} reads them back. */
public final class FieldWriter {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    public byte[] toBytes() {
        return out.toByteArray();
    }

    public <T> FieldWriter field(T value, BiConsumer<FieldWriter, T> writer) {
        writer.accept(this, value);
        return this;
    }

    public <T> FieldWriter list(List<T> items, BiConsumer<FieldWriter, T> writer) {
        i32(items.size());
        items.forEach(item -> writer.accept(this, item));
        return this;
    }

    public FieldWriter text(String text) {
        return bytes(text.getBytes(StandardCharsets.UTF_8));
    }

    public FieldWriter bytes(byte[] bytes) {
        i32(bytes.length).out.writeBytes(bytes);
        return this;
    }

    public FieldWriter flag(boolean flag) {
        out.write(flag ? 1 : 0);
        return this;
    }

    public FieldWriter i64(long value) {
        return i32((int) (value >>> Integer.SIZE)).i32((int) value);
    }

    public FieldWriter i32(int value) {
        out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(value).array());
        return this;
    }
}

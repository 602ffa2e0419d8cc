package io.nacre.protocol.stored;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads what a {@link FieldWriter} wrote. Bytes that do not fit cause a runtime exception. */
public final class FieldReader {
    private final ByteBuffer in;

    private FieldReader(byte[] bytes) {
        in = ByteBuffer.wrap(bytes);
    }

    /** Reads one record, which must take up all the bytes. */
    public static <T> T whole(byte[] bytes, Function<FieldReader, T> reader) {
        var fields = new FieldReader(bytes);
        T value = reader.apply(fields);
        if (fields.in.hasRemaining()) {
            throw new IllegalArgumentException(fields.in.remaining() + " bytes are left over");
        }
        return value;
    }

    public <T> List<T> list(Supplier<T> reader) {
        List<T> items = new ArrayList<>();
        for (int left = count(); left > 0; left--) {
            items.add(reader.get());
        }
        return List.copyOf(items);
    }

    public String text() {
        return new String(bytes(), StandardCharsets.UTF_8);
    }

    public byte[] bytes() {
        byte[] bytes = new byte[count()];
        in.get(bytes);
        return bytes;
    }

    public boolean flag() {
        return in.get() != 0;
    }

    public long i64() {
        return in.getLong();
    }

    public int i32() {
        return in.getInt();
    }

    /** The next {@code i32}, which stays unread. */
    int peek() {
        return in.getInt(in.position());
    }

    private int count() {
        return Objects.checkIndex(i32(), in.remaining() + 1);
    }
}

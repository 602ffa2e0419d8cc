package io.nacre.fakes;

import io.nacre.wire.Message;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns what happens into lines of text, the same for every run of a seed. Slow: attach it to replay a failure. */
public final class Trace implements SimObserver {
    private static final int SHOWN_ELEMENTS = 8;

    private final Consumer<String> lines;

    public Trace(Consumer<String> lines) {
        this.lines = lines;
    }

    @Override
    public void onMessage(long timeNs, String from, String to, Message message) {
        onEvent(timeNs, to, "<- " + from + " " + describe(message));
    }

    @Override
    public void onEvent(long timeNs, String process, String event) {
        lines.accept(String.format(Locale.ROOT, "%11.6f %-9s %s", timeNs / 1e9, process, event));
    }

    /** Like {@code toString}, but shortened, and with no array's identity in it. */
    public static String describe(@Nullable Object value) {
        if (value instanceof byte[] bytes) {
            return bytes.length + " bytes #" + Integer.toHexString(Arrays.hashCode(bytes));
        }
        if (value instanceof List<?> list) {
            return describe(list.toArray());
        }
        if (value != null && value.getClass().isArray()) {
            StringJoiner text = new StringJoiner(", ", "[", "]");
            int length = Array.getLength(value);
            for (int i = 0; i < Math.min(length, SHOWN_ELEMENTS); i++) {
                text.add(describe(Array.get(value, i)));
            }
            return (length > SHOWN_ELEMENTS ? text.add("... " + length + " in all") : text).toString();
        }
        return value instanceof Record record ? describeRecord(record) : String.valueOf(value);
    }

    private static String describeRecord(Record record) {
        StringJoiner text = new StringJoiner(", ", record.getClass().getSimpleName() + "(", ")");
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            try {
                Method accessor = component.getAccessor();
                accessor.setAccessible(true);
                text.add(component.getName() + "=" + describe(accessor.invoke(record)));
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("cannot read " + component, e);
            }
        }
        return text.toString();
    }
}

package io.nacre.bench.report;

import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Records as the rows of a CSV file that outlasts an interruption. Cells are numbers and fixed words, so none is quoted. */
public final class CsvJournal<T extends Record> {
    private final Path file;
    private final Class<T> type;
    private final RecordComponent[] columns;
    private final List<T> rows = new ArrayList<>();

    /** Reads the rows that are there, and drops a last one that was cut short. */
    public CsvJournal(Path file, Class<T> type) throws IOException {
        this.file = file;
        this.type = type;
        this.columns = type.getRecordComponents();
        String text = Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
        String whole = text.substring(0, text.lastIndexOf('\n') + 1);
        List<String> lines = whole.replace("\uFEFF", "").lines().toList();
        String header =
                line(column -> column.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT));
        if (!lines.isEmpty() && !lines.get(0).equals(header.strip())) {
            throw Failure.usage("'" + file + "' has other columns than this version writes; choose another --out");
        }
        for (int i = 1; i < lines.size(); i++) {
            if (!lines.get(i).isBlank()) {
                rows.add(parse(lines.get(i), i + 1));
            }
        }
        if (lines.isEmpty() || whole.length() < text.length()) {
            ResultsDir.replace(file, lines.isEmpty() ? header : whole);
        }
    }

    public List<T> rows() {
        return List.copyOf(rows);
    }

    /** Returns once the row is on disk. */
    public void add(T row) throws IOException {
        Files.writeString(file, line(column -> cell(row, column)), StandardOpenOption.APPEND, StandardOpenOption.DSYNC);
        rows.add(row);
    }

    private String line(Function<RecordComponent, String> cell) {
        return Stream.of(columns).map(cell).collect(Collectors.joining(",", "", "\n"));
    }

    private static String cell(Record row, RecordComponent column) {
        try {
            var accessor = column.getAccessor();
            accessor.setAccessible(true);
            Object value = accessor.invoke(row);
            if (value instanceof Double number) {
                return BigDecimal.valueOf(number).toPlainString();
            }
            return value instanceof Enum<?> constant ? Text.word(constant) : String.valueOf(value);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot read " + column, e);
        }
    }

    private T parse(String line, int number) {
        String[] cells = line.split(",", -1);
        Class<?>[] types = Stream.of(columns).map(RecordComponent::getType).toArray(Class<?>[]::new);
        try {
            if (cells.length != types.length) {
                throw new IllegalArgumentException(cells.length + " cells");
            }
            var constructor = type.getDeclaredConstructor(types);
            constructor.setAccessible(true);
            return constructor.newInstance(IntStream.range(0, types.length)
                    .mapToObj(i -> value(types[i], cells[i].strip()))
                    .toArray());
        } catch (IllegalArgumentException | ReflectiveOperationException e) {
            throw new Failure(
                    ExitCode.USAGE,
                    "line %d of '%s' is damaged; delete it, and it is measured again".formatted(number, file),
                    e);
        }
    }

    private static Object value(Class<?> type, String cell) {
        return switch (type.getSimpleName()) {
            case "int" -> Integer.valueOf(cell);
            case "long" -> Long.valueOf(cell);
            case "double" -> Double.valueOf(new BigDecimal(cell).doubleValue());
            case "String" -> cell;
            case "boolean" -> named(cell, true, false);
            default -> named(cell, (Object[]) type.getEnumConstants());
        };
    }

    private static Object named(String cell, Object... choices) {
        return Stream.of(choices)
                .filter(choice -> choice.toString().equalsIgnoreCase(cell))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(cell));
    }
}

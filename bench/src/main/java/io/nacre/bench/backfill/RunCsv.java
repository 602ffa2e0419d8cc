package io.nacre.bench.backfill;

import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A row for each run, named as in the JSON. Cells are numbers and fixed words, so none needs quoting. */
final class RunCsv implements AutoCloseable {
    private final Writer writer;

    RunCsv(Path file) throws IOException {
        writer = Files.newBufferedWriter(file);
        line(column -> column.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT));
    }

    /** Flushes, so that an interrupted sweep keeps what it measured. */
    void add(Run run) {
        line(column -> cell(run, column));
    }

    private void line(Function<RecordComponent, String> cell) {
        try {
            writer.write(
                    Stream.of(Run.class.getRecordComponents()).map(cell).collect(Collectors.joining(",", "", "\n")));
            writer.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String cell(Run run, RecordComponent column) {
        try {
            Object value = column.getAccessor().invoke(run);
            if (value instanceof Double number) {
                return BigDecimal.valueOf(number).toPlainString();
            }
            return value instanceof Enum<?> constant ? Text.word(constant) : String.valueOf(value);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot read " + column, e);
        }
    }

    @Override
    public void close() throws IOException {
        writer.close();
    }
}

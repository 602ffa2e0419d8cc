package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

/** One {@code osdctl} command, run in this JVM. */
@SuppressWarnings("ArrayRecordComponent")
record Run(int exit, byte[] bytes, String err) {
    static Run of(byte[] stdin, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exit = Osdctl.run(
                new ByteArrayInputStream(stdin),
                out,
                err,
                Stream.of(args).map(Object::toString).toArray(String[]::new));
        return new Run(exit, out.toByteArray(), err.toString(StandardCharsets.UTF_8));
    }

    static Run osdctl(Object... args) {
        return of(new byte[0], args);
    }

    String out() {
        return new String(bytes, StandardCharsets.UTF_8);
    }

    Run ok() {
        assertThat(exit).as(err).isZero();
        return this;
    }

    JsonNode json() throws IOException {
        return new ObjectMapper().readTree(bytes);
    }

    /** Failed with this code, and with at most two lines that hold these words. */
    void fails(int code, String... words) {
        assertThat(exit).as(err).isEqualTo(code);
        assertThat(err).contains(words).doesNotContain("Exception", "\tat ");
        assertThat(err.lines()).hasSizeBetween(1, 2);
    }
}

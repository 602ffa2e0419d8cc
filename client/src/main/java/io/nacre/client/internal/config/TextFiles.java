package io.nacre.client.internal.config;

import io.nacre.client.NacreException.InvalidInput;
import io.nacre.protocol.map.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** Reads text as editors save it: UTF-8, or UTF-16 or UTF-32 with a byte-order mark, and any line ending. */
public final class TextFiles {
    private record Mark(String hex, Charset charset) {}

    // The UTF-32 little-endian mark starts with that of UTF-16, so it comes first.
    private static final List<Mark> MARKS = List.of(
            new Mark("fffe0000", Charset.forName("UTF-32LE")),
            new Mark("0000feff", Charset.forName("UTF-32BE")),
            new Mark("fffe", StandardCharsets.UTF_16LE),
            new Mark("feff", StandardCharsets.UTF_16BE),
            new Mark("efbbbf", StandardCharsets.UTF_8));

    private TextFiles() {}

    /** The file's text, with every line ending as {@code \n}. Any failure is an {@link InvalidInput}. */
    public static String read(Path file, int maxBytes) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString(), maxBytes);
        } catch (NoSuchFileException e) {
            throw new InvalidInput(file + " does not exist; check the path");
        } catch (AccessDeniedException e) {
            throw new InvalidInput("cannot read " + file + ": permission denied");
        } catch (IOException e) {
            throw new InvalidInput("cannot read " + file + ": " + e.getMessage());
        }
    }

    /** The same for a stream, which errors call {@code source}. */
    public static String read(InputStream in, String source, int maxBytes) throws IOException {
        byte[] bytes = in.readNBytes(maxBytes);
        if (in.read() >= 0) {
            throw new InvalidInput(source + " is larger than " + Sizes.format(maxBytes) + "; is it the right file?");
        }
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        Mark mark = MARKS.stream()
                .filter(candidate -> start.startsWith(candidate.hex))
                .findFirst()
                .orElse(new Mark("", StandardCharsets.UTF_8));
        var input = ByteBuffer.wrap(bytes).position(mark.hex.length() / 2);
        var output = CharBuffer.allocate(bytes.length);
        boolean malformed =
                mark.charset.newDecoder().decode(input, output, true).isError();
        String text = output.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
        int nul = text.indexOf('\0');
        if (malformed || nul >= 0) {
            long line = 1
                    + text.chars()
                            .limit(nul >= 0 ? nul : text.length())
                            .filter(c -> c == '\n')
                            .count();
            throw new InvalidInput(
                    "%s, line %d: not %s text; save the file as UTF-8".formatted(source, line, mark.charset));
        }
        return text;
    }
}

package io.nacre.tools.objects;

import io.nacre.client.NacreException;
import io.nacre.client.internal.config.TextFiles;
import io.nacre.tools.cli.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** Any bytes are refused with their line, or are words that read the same when quoted. */
public final class ScriptFuzzer {
    private ScriptFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        List<ScriptParser.Line> lines;
        try {
            lines = ScriptParser.parse(TextFiles.read(new ByteArrayInputStream(input), "script", ScriptParser.MAX_BYTES), "script");
        } catch (Failure | NacreException.InvalidInput refused) {
            if (!refused.getMessage().startsWith("script, line ")) {
                throw refused;
            }
            return;
        }
        for (ScriptParser.Line line : lines) {
            String quoted = line.words().stream()
                    .map(word -> "'" + word.replace("'", "'\\''") + "'")
                    .collect(Collectors.joining(" "));
            if (!ScriptParser.words(quoted).equals(line.words())) {
                throw new AssertionError("changed by quoting: " + quoted);
            }
        }
    }
}

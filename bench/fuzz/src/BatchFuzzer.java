package io.nacre.tools.objects;

import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;

/** Any script is planned, or refused as the user's mistake. No line runs. */
public final class BatchFuzzer {
    private static final PrintStream NOWHERE = new PrintStream(OutputStream.nullOutputStream());
    private static final CommandContext CONTEXT = new CommandContext(
            Path.of("none"),
            Duration.ofSeconds(1),
            InputStream.nullInputStream(),
            new Output(NOWHERE, NOWHERE, false, false));

    private BatchFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        // Planning looks at the files that a script names, so they stay within the working directory.
        String text = new String(input, StandardCharsets.UTF_8).replace('/', '_');
        try {
            BatchPlan.of(CONTEXT, text, "script", false);
        } catch (Failure refused) {
            if (refused.isBug() || !refused.reason().startsWith("script, line ")) {
                throw refused;
            }
        }
    }
}

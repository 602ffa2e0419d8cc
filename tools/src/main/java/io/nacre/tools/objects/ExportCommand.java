package io.nacre.tools.objects;

import io.nacre.client.internal.Admin;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.CommandClient;
import io.nacre.tools.files.ExportDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Write a pool's objects out as files, never outside the directory.")
public final class ExportCommand extends Subcommand {
    // Sizes are not known ahead, so each read counts as this much in the pipeline's window.
    private static final long ASSUMED_BYTES = 256 << 10;

    @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Parameters(index = "1", paramLabel = "DIR", description = "Created if it is missing.")
    Path directory = Path.of("");

    @Option(names = "--prefix", paramLabel = "P", description = "Only the names that start with this.")
    String prefix = "";

    @Override
    protected void run(CommandContext context) throws IOException {
        FailureCounter failures = new FailureCounter(context.out());
        TransferResult.Meter meter = new TransferResult.Meter();
        try (CommandClient session = CommandClient.open(context)) {
            List<String> names = session.client().list(pool, prefix);
            ExportDirectory files = new ExportDirectory(directory, context.cluster());
            Admin admin = session.admin();
            Pipeline pipeline = new Pipeline();
            try (Progress progress = context.out().progress("export", names.size())) {
                for (String name : names) {
                    pipeline.submit(
                            ASSUMED_BYTES,
                            () -> {
                                Path file = files.claim(name);
                                return admin.download(pool, name, file)
                                        .whenComplete((info, failure) -> files.release(file));
                            },
                            info -> {
                                meter.add(info.size());
                                progress.step(1);
                            },
                            failure -> failures.add(failure.at("'" + name + "'")));
                }
                pipeline.drain();
            } finally {
                files.sync();
            }
        }
        meter.report(context.out(), "exported", failures);
    }
}

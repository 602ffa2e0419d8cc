package io.nacre.tools.objects;

import io.nacre.client.AsyncNacreClient;
import io.nacre.client.Content;
import io.nacre.client.WriteOptions;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.CommandClient;
import io.nacre.tools.files.SourceTree;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Store every regular file under a directory, named by its relative path.")
public final class ImportCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Parameters(index = "1", paramLabel = "DIR", description = "Links under it are not followed.")
    Path directory = Path.of("");

    @Override
    protected void run(CommandContext context) throws IOException {
        Output out = context.out();
        SourceTree tree = SourceTree.scan(directory, context.cluster());
        if (!tree.faults().isEmpty()) {
            tree.faults().forEach(out::error);
            throw Failure.usage("nothing was imported; fix or move what is listed above");
        }
        FailureCounter failures = new FailureCounter(out);
        TransferResult.Meter meter = new TransferResult.Meter();
        try (CommandClient session = CommandClient.open(context);
                Progress progress = out.progress("import", tree.files().size())) {
            session.admin().pool(pool);
            AsyncNacreClient client = session.client().async();
            Pipeline pipeline = new Pipeline();
            for (SourceTree.Entry file : tree.files()) {
                pipeline.submit(
                        file.size(),
                        () -> client.put(pool, file.name(), Content.of(file.path()), WriteOptions.NONE),
                        receipt -> {
                            meter.add(receipt.size());
                            progress.step(1);
                        },
                        failure -> failures.add(failure.at("'" + file.name() + "'")));
            }
            pipeline.drain();
        }
        if (tree.special() > 0) {
            out.note("passed over " + Text.count(tree.special(), "link or special file"));
        }
        if (tree.metCluster()) {
            out.note("passed over the cluster's own directory");
        }
        meter.report(out, "imported", failures);
    }
}

package io.nacre.tools.objects;

import io.nacre.client.AsyncNacreClient;
import io.nacre.client.internal.config.TextFiles;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.CommandClient;
import io.nacre.tools.objects.ObjectOperation.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "batch", description = "Run a script of object commands, one a line, pipelined over one connection.")
public final class BatchCommand extends Subcommand {
    /** One line's part of the JSON document. */
    record Outcome(
            int line,
            int exit,
            @Nullable Object result,
            @Nullable String error) {}

    @Parameters(paramLabel = "FILE", description = "The script; - is stdin. All of it is checked before any line runs.")
    String file = "";

    @Option(names = "--stop-on-error", description = "Run one line at a time, and none after a failure.")
    boolean stopOnError;

    private final List<Outcome> outcomes = new ArrayList<>();

    @Override
    protected void run(CommandContext context) throws IOException {
        boolean fromStdin = file.equals(ObjectCommand.STREAM);
        String source = fromStdin ? "stdin" : file;
        String text = fromStdin
                ? TextFiles.read(context.in(), source, ScriptParser.MAX_BYTES)
                : TextFiles.read(Path.of(file), ScriptParser.MAX_BYTES);
        List<BatchPlan.Step> steps = BatchPlan.of(context, text, source, fromStdin);
        Output out = context.out();
        FailureCounter failures = new FailureCounter(out);
        try (CommandClient session = CommandClient.open(context);
                Progress progress = out.progress("batch", steps.size())) {
            AsyncNacreClient client = session.client().async();
            Pipeline pipeline = new Pipeline();
            for (BatchPlan.Step step : steps) {
                if (step.barrier() || stopOnError) {
                    pipeline.drain();
                }
                Consumer<Failure> onFailure = failure -> {
                    outcomes.add(new Outcome(step.line(), failure.exit().code(), null, failure.reason()));
                    Failure placed = failure.at(source + ", line " + step.line());
                    if (stopOnError) {
                        throw placed;
                    }
                    failures.add(placed);
                };
                pipeline.submit(
                        0,
                        () -> step.operation().start().apply(client),
                        result -> show(out, step, result, onFailure),
                        onFailure);
                progress.step(1);
            }
            pipeline.drain();
        } finally {
            out.result(outcomes, List.of());
        }
        failures.finish("line", "failed");
    }

    private void show(Output out, BatchPlan.Step step, Result result, Consumer<Failure> onFailure) {
        if (result.fault() != null) {
            onFailure.accept(result.fault());
        } else if (out.json()) {
            outcomes.add(new Outcome(step.line(), ExitCode.DONE.code(), result.document(), null));
        } else if (step.json() && result.kind() != ObjectOperation.Kind.STREAMED) {
            out.asJson().result(result.document(), List.of());
        } else if (result.kind() == ObjectOperation.Kind.ANSWER) {
            out.result(result.document(), result.lines());
        }
    }
}

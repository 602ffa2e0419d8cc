package io.nacre.bench.jmh;

import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs JMH benchmarks, each in a JVM of its own. */
@Command(name = "jmh", description = "Run the microbenchmarks, with what each allocates.")
public final class JmhCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "PATTERN", description = "A regular expression (default: all).")
    String pattern = ".";

    @Override
    protected void run(CommandContext context) {
        if (JmhCommand.class.getResource("/org/openjdk/jmh/runner/Runner.class") == null) {
            throw Failure.failed("the package leaves JMH out, for its licence; run tools/osdctl in a checkout");
        }
        List<JmhRunner.Score> scores = JmhRunner.scores(pattern);
        Table table = new Table("BENCHMARK", ">SCORE", ">ERROR", "UNIT", ">ALLOCATED B/OP", ">MB/S");
        scores.forEach(each -> table.row(
                each.benchmark(),
                figure(each.score()),
                figure(each.error()),
                each.unit(),
                figure(each.allocatedBytesPerOp()),
                figure(each.allocatedMbPerSecond())));
        context.out().result(scores, table.lines());
    }

    private static String figure(double value) {
        return String.format(Locale.ROOT, "%.3f", value);
    }
}

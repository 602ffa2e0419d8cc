package io.nacre.bench.jmh;

import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Exit;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs JMH benchmarks, each in a JVM of its own. */
@Command(name = "jmh", description = "Run the microbenchmarks, about ten seconds each.")
public final class JmhCommand extends Subcommand {
    /** {@code error} is half the 99.9% confidence interval. */
    record Score(String benchmark, double score, double error, String unit) {}

    @Parameters(arity = "0..1", paramLabel = "PATTERN", description = "A regular expression (default: all).")
    String pattern = ".";

    @Override
    protected void run(Context context) {
        List<Score> scores = measure().stream().map(JmhCommand::score).toList();
        Table table = new Table("BENCHMARK", ">SCORE", ">ERROR", "UNIT");
        scores.forEach(each -> table.row(each.benchmark, figure(each.score), figure(each.error), each.unit));
        context.out().result(scores, table.lines());
    }

    private Collection<RunResult> measure() {
        try {
            // Without arguments of its own, a fork would inherit those that make osdctl start quickly.
            return new Runner(new OptionsBuilder()
                            .include(Pattern.compile(pattern).pattern())
                            .jvmArgs("-XX:+UseSerialGC")
                            .verbosity(VerboseMode.SILENT)
                            .shouldFailOnError(true)
                            .build())
                    .run();
        } catch (PatternSyntaxException e) {
            throw new Failure(Exit.USAGE, "'" + pattern + "' is no regular expression: " + e.getDescription(), e);
        } catch (NoBenchmarksException e) {
            throw new Failure(Exit.USAGE, "no benchmark matches '" + pattern + "'; leave it out to run all", e);
        } catch (RunnerException e) {
            throw new Failure(Exit.FAILED, "JMH failed: " + e.getMessage(), e);
        }
    }

    private static Score score(RunResult run) {
        Result<?> result = run.getPrimaryResult();
        String name = run.getParams().getBenchmark().replace(JmhCommand.class.getPackageName() + ".", "");
        return new Score(name, result.getScore(), result.getScoreError(), result.getScoreUnit());
    }

    private static String figure(double value) {
        return String.format(Locale.ROOT, "%.3f", value);
    }
}

package io.nacre.bench.jmh;

import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Apart from the command, so that {@code osdctl} loads without JMH. */
final class JmhRunner {
    /** {@code error} is half the 99.9% confidence interval. */
    record Score(
            String benchmark,
            double score,
            double error,
            String unit,
            double allocatedBytesPerOp,
            double allocatedMbPerSecond) {}

    private JmhRunner() {}

    static List<Score> scores(String pattern) {
        return measure(pattern).stream().map(JmhRunner::score).toList();
    }

    private static Collection<RunResult> measure(String pattern) {
        try {
            // Without arguments of its own, a fork would inherit those that make osdctl start quickly.
            return new Runner(new OptionsBuilder()
                            .include(Pattern.compile(pattern).pattern())
                            .jvmArgs("-XX:+UseSerialGC")
                            .forks(1)
                            .warmupIterations(3)
                            .warmupTime(TimeValue.milliseconds(700))
                            .measurementIterations(5)
                            .measurementTime(TimeValue.seconds(1))
                            .addProfiler(GCProfiler.class)
                            .verbosity(VerboseMode.SILENT)
                            .shouldFailOnError(true)
                            .build())
                    .run();
        } catch (PatternSyntaxException e) {
            throw new Failure(ExitCode.USAGE, "'" + pattern + "' is no regular expression: " + e.getDescription(), e);
        } catch (NoBenchmarksException e) {
            throw new Failure(ExitCode.USAGE, "no benchmark matches '" + pattern + "'; leave it out to run all", e);
        } catch (RunnerException e) {
            throw new Failure(ExitCode.FAILED, "JMH failed: " + e.getMessage(), e);
        }
    }

    private static Score score(RunResult run) {
        Result<?> result = run.getPrimaryResult();
        String name = run.getParams().getBenchmark().replace(JmhRunner.class.getPackageName() + ".", "");
        String parameters = run.getParams().getParamsKeys().stream()
                .map(key -> " " + key + "=" + run.getParams().getParam(key))
                .collect(Collectors.joining());
        return new Score(
                name + parameters,
                result.getScore(),
                result.getScoreError(),
                result.getScoreUnit(),
                secondary(run, "gc.alloc.rate.norm"),
                secondary(run, "gc.alloc.rate"));
    }

    private static double secondary(RunResult run, String label) {
        Result<?> result = run.getSecondaryResults().get(label);
        return result == null ? Double.NaN : result.getScore();
    }
}

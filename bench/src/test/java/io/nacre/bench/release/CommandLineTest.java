package io.nacre.bench.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.NacreException;
import io.nacre.tools.Osdctl;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Range;

/** A command line that a release took is still taken, and a failure keeps its exit code. */
class CommandLineTest {
    @Test
    void keepsEveryReleasedCommandFlagAndExitCode() throws Exception {
        List<String> lines = describe("osdctl", Osdctl.model().getCommandSpec());
        for (Class<?> type : NacreException.class.getClasses()) {
            if (NacreException.class.isAssignableFrom(type)) {
                var error = (NacreException) type.getConstructor(String.class).newInstance("");
                lines.add("exit code for " + type.getSimpleName() + ": "
                        + Failure.of(error).exit().code());
            }
        }
        Releases.check("commands.txt", lines);
    }

    @Test
    void tellsBreakingChangesFromAdditions() {
        List<String> released = sample("1", "1", spec -> {});
        OptionSpec.Builder extra = OptionSpec.builder("--extra").arity("1");
        PositionalParamSpec.Builder second = PositionalParamSpec.builder().index("1");

        assertThat(sample("0..1", "0..1", spec -> {})).containsAll(released);
        assertThat(sample("1", "1", spec -> spec.add(extra.build()))).containsAll(released);
        assertThat(sample("1", "1", spec -> spec.add(second.arity("0..1").build())))
                .containsAll(released);
        for (List<String> broken : List.of(
                sample("0", "1", spec -> {}),
                sample("1", "2", spec -> {}),
                sample("1", "1", spec -> spec.remove(spec.findOption("--flag"))),
                sample("1", "1", spec -> spec.add(extra.required(true).build())),
                sample("1", "1", spec -> spec.add(second.arity("1").build())))) {
            assertThat(released).isNotEmpty().anyMatch(line -> !broken.contains(line));
        }
    }

    private static List<String> sample(String flagArity, String parameterArity, Consumer<CommandSpec> change) {
        CommandSpec spec = CommandSpec.create()
                .add(OptionSpec.builder("--flag").arity(flagArity).build())
                .add(PositionalParamSpec.builder()
                        .index("0")
                        .arity(parameterArity)
                        .build());
        change.accept(spec);
        return describe("sample", spec);
    }

    /** One line for each thing that may be typed, so that a command which takes more only adds lines. */
    private static List<String> describe(String path, CommandSpec command) {
        List<String> facts = new ArrayList<>(List.of(command.subcommands().isEmpty() ? "command" : "group"));
        for (OptionSpec option : command.options()) {
            for (String name : option.inherited() ? new String[0] : option.names()) {
                counts(option.arity()).forEach(count -> facts.add(name + " takes " + count));
                values(option).forEach(fact -> facts.add(name + " " + fact));
                if (option.scopeType() == CommandLine.ScopeType.INHERIT) {
                    facts.add(name + " is taken by every subcommand");
                }
            }
        }
        // One line for all of them, since one more breaks every script.
        facts.add("needs only the flags "
                + command.options().stream()
                        .filter(OptionSpec::required)
                        .map(OptionSpec::longestName)
                        .sorted()
                        .toList());
        int least = 0;
        long most = 0;
        for (PositionalParamSpec parameter : command.positionalParameters()) {
            String name = "parameter " + parameter.index().min();
            facts.add(name + " is " + parameter.paramLabel());
            values(parameter).forEach(fact -> facts.add(name + " " + fact));
            least += parameter.arity().min();
            most += parameter.arity().max();
        }
        counts(Range.valueOf(least + ".." + (most >= Integer.MAX_VALUE ? "*" : most)))
                .forEach(count -> facts.add("parameters may number " + count));
        List<String> lines = new ArrayList<>();
        facts.forEach(fact -> lines.add(path + ": " + fact));
        // The keys include aliases.
        command.subcommands().forEach((name, sub) -> lines.addAll(describe(path + " " + name, sub.getCommandSpec())));
        return lines;
    }

    /** A range with no end lists its first counts too, so that it keeps the lines of a shorter one. */
    private static Stream<String> counts(Range arity) {
        int listed = 4;
        boolean endless = arity.max() == Integer.MAX_VALUE;
        return Stream.concat(
                IntStream.rangeClosed(arity.min(), endless ? Math.max(listed, arity.min()) : arity.max())
                        .mapToObj(Integer::toString),
                endless ? Stream.of("many") : Stream.empty());
    }

    private static List<String> values(ArgSpec argument) {
        List<String> facts = new ArrayList<>();
        if (argument.isMultiValue()) {
            facts.add("may repeat");
        }
        if (!argument.splitRegex().isEmpty()) {
            facts.add("splits at " + argument.splitRegex());
        }
        for (Class<?> type : argument.auxiliaryTypes()) {
            for (Object constant : type.isEnum() ? type.getEnumConstants() : new Object[0]) {
                facts.add("may be " + Text.word((Enum<?>) constant));
            }
        }
        return facts;
    }
}

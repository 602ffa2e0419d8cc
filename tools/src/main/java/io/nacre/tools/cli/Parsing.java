package io.nacre.tools.cli;

import io.nacre.client.internal.config.SpellingSuggester;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** How command lines are read, from the shell and from batch scripts alike. */
public final class Parsing {
    private Parsing() {}

    /** Call after adding the subcommands. */
    public static CommandLine configure(CommandLine command) {
        // An object's name may start with '@'.
        return command.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(28);
    }

    public static Failure explain(ParameterException error) {
        return explain(error, null);
    }

    /** {@code commandHelp} replaces the remedy for an unknown command that is near no harmless one. */
    public static Failure explain(ParameterException error, @Nullable String commandHelp) {
        // The parser passes over an unknown word, so in 'pol rm p' it would find fault with a call of 'rm'.
        for (CommandLine outer = error.getCommandLine().getParent(); outer != null; outer = outer.getParent()) {
            if (!outer.getUnmatchedArguments().isEmpty()) {
                return explain(new UnmatchedArgumentException(outer, outer.getUnmatchedArguments()), commandHelp);
            }
        }
        CommandSpec spec = error.getCommandLine().getCommandSpec();
        String help = "see '" + spec.qualifiedName() + " --help'";
        if (error instanceof UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            String word = unmatched.getUnmatched().get(0);
            if (word.startsWith("-")) {
                String remedy = word.startsWith("--")
                        ? Suggestions.flag(word, spec)
                                .map(SpellingSuggester::ask)
                                .orElse(help)
                        : "put -- before a name that starts with a dash, or " + help;
                return Failure.usage("unknown option '" + word + "'; " + remedy);
            }
            if (spec.subcommands().isEmpty()) {
                return Failure.usage("unexpected argument '" + word + "'; quote a name with spaces, or " + help);
            }
            String remedy = Suggestions.command(word, visibleCommands(spec))
                    .map(SpellingSuggester::ask)
                    .orElse(Objects.requireNonNullElse(commandHelp, help));
            return Failure.usage("unknown command '" + word + "'; " + remedy);
        }
        String message = String.valueOf(error.getMessage());
        if (message.startsWith("Missing required subcommand")) {
            List<String> names = visibleCommands(spec).stream()
                    .map(CommandLine::getCommandName)
                    .toList();
            return Failure.usage("'" + spec.qualifiedName() + "' needs one of: " + String.join(", ", names));
        }
        return Failure.usage(Character.toLowerCase(message.charAt(0)) + message.substring(1) + "; " + help);
    }

    private static List<CommandLine> visibleCommands(CommandSpec spec) {
        return spec.subcommands().values().stream()
                .filter(command -> !command.getCommandSpec().usageMessage().hidden())
                .toList();
    }
}

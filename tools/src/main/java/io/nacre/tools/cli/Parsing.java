package io.nacre.tools.cli;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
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
        CommandSpec spec = error.getCommandLine().getCommandSpec();
        String help = "see '" + spec.qualifiedName() + " --help'";
        if (error instanceof UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            String word = unmatched.getUnmatched().get(0);
            if (word.startsWith("-")) {
                List<String> options =
                        spec.options().stream().map(OptionSpec::longestName).toList();
                String remedy = word.startsWith("--")
                        ? Text.suggest(word, options)
                        : "put -- before a name that starts with a dash, or " + help;
                return Failure.usage("unknown option '" + word + "'; " + remedy);
            }
            return spec.subcommands().isEmpty()
                    ? Failure.usage("unexpected argument '" + word + "'; quote a name with spaces, or " + help)
                    : Failure.usage("unknown command '" + word + "'; " + Text.suggest(word, visibleCommands(spec)));
        }
        String message = String.valueOf(error.getMessage());
        if (message.startsWith("Missing required subcommand")) {
            return Failure.usage(
                    "'" + spec.qualifiedName() + "' needs one of: " + String.join(", ", visibleCommands(spec)));
        }
        return Failure.usage(Character.toLowerCase(message.charAt(0)) + message.substring(1) + "; " + help);
    }

    private static List<String> visibleCommands(CommandSpec spec) {
        return spec.subcommands().values().stream()
                .filter(command -> !command.getCommandSpec().usageMessage().hidden())
                .map(CommandLine::getCommandName)
                .toList();
    }
}

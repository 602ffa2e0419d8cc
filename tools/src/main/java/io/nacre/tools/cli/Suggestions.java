package io.nacre.tools.cli;

import io.nacre.client.internal.config.SpellingSuggester;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What to offer for a mistyped command or flag. People take such advice unread, so it never leads to a loss. */
final class Suggestions {
    /** Commands that delete, overwrite and stop nothing. A new command is not offered until it is listed here. */
    private static final Set<String> HARMLESS_COMMANDS = Set.of(
            "advise",
            "audit",
            "checksum",
            "clean",
            "completion",
            "create",
            "demo",
            "generate",
            "history",
            "init",
            "locate",
            "ls",
            "ok-to-stop",
            "ps",
            "resume",
            "scrub",
            "sim",
            "start",
            "stat",
            "status",
            "test",
            "tree",
            "up",
            "verify");

    private static final Set<String> DESTRUCTIVE_FLAGS = Set.of("--yes", "--kill");

    private Suggestions() {}

    /** A group is harmless, since the user still has to name one of its commands. */
    static Optional<String> command(String typed, List<CommandLine> commands) {
        return SpellingSuggester.nearest(
                        typed,
                        commands.stream().map(CommandLine::getCommandName).toList())
                .filter(name -> HARMLESS_COMMANDS.contains(name)
                        || commands.stream()
                                .anyMatch(command -> command.getCommandName().equals(name)
                                        && !command.getSubcommands().isEmpty()));
    }

    static Optional<String> flag(String typed, CommandSpec command) {
        return SpellingSuggester.nearest(
                        typed,
                        command.options().stream().map(OptionSpec::longestName).toList())
                .filter(name -> !DESTRUCTIVE_FLAGS.contains(name));
    }
}

package io.nacre.tools.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "completion", description = "Print tab completion for bash and zsh: source <(osdctl completion)")
public final class CompletionCommand extends Subcommand {
    @Spec
    CommandSpec self = CommandSpec.create();

    @Override
    protected void run(CommandContext context) {
        String script = AutoComplete.bash(self.root().name(), self.root().commandLine());
        context.out().result(script, script.lines().toList());
    }
}

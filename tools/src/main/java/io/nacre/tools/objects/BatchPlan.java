package io.nacre.tools.objects;

import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Parsing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Checks a whole script before any of it runs. */
@Command(name = "osdctl")
final class BatchPlan {
    /**
     * A checked line.
     *
     * @param json whether the line itself asks for JSON
     * @param barrier whether every earlier line must end first
     */
    record Step(int line, ObjectOperation operation, boolean json, boolean barrier) {}

    @Option(names = "--json", scope = ScopeType.INHERIT)
    boolean json;

    private final CommandContext context;
    private final Set<String> everWritten = new HashSet<>();
    // The local files of the lines since the last barrier. The client itself keeps one object's operations in order.
    private final Set<String> read = new HashSet<>();
    private final Set<String> written = new HashSet<>();
    private boolean afterLoner;
    private boolean stdinTaken;

    private BatchPlan(CommandContext context, boolean stdinTaken) {
        this.context = context;
        this.stdinTaken = stdinTaken;
    }

    static List<Step> of(CommandContext context, String text, String source, boolean fromStdin) {
        BatchPlan plan = new BatchPlan(context, fromStdin);
        CommandLine parser = new CommandLine(plan);
        ObjectCommand.ALL.forEach(parser::addSubcommand);
        Parsing.configure(parser);
        List<Step> steps = new ArrayList<>();
        for (ScriptParser.Line line : ScriptParser.parse(text, source)) {
            try {
                steps.add(plan.step(line.number(), parser.parseArgs(line.words().toArray(String[]::new))));
            } catch (IOException | RuntimeException e) {
                Failure failure = e instanceof ParameterException bad
                        ? Parsing.explain(
                                bad,
                                "a script takes only the commands on objects, from put to checksum in 'osdctl --help'")
                        : Failure.of(e);
                throw failure.at(source + ", line " + line.number());
            }
        }
        return steps;
    }

    private Step step(int line, ParseResult parsed) throws IOException {
        if (!parsed.hasSubcommand()) {
            throw Failure.usage("the line has no command; start it with one such as put or rm");
        }
        ParseResult command = parsed.subcommand();
        ObjectOperation operation = ((ObjectCommand) command.commandSpec().userObject()).plan(context);
        boolean streams = command.matchedPositionals().stream()
                .anyMatch(arg -> arg.paramLabel().equals("FILE") && ObjectCommand.STREAM.equals(arg.getValue()));
        boolean stdout = command.commandSpec().userObject() instanceof GetCommand get && get.writesToStdout();
        if (streams || stdout) {
            checkStream(stdout);
        }
        String reads = identity(operation.reads());
        String writes = identity(operation.writes());
        if (!everWritten.contains(reads)) {
            operation.checkInput();
        }
        boolean barrier = afterLoner
                || operation.alone()
                || written.contains(reads)
                || written.contains(writes)
                || read.contains(writes);
        if (barrier) {
            read.clear();
            written.clear();
        }
        afterLoner = operation.alone();
        if (reads != null) {
            read.add(reads);
        }
        if (writes != null) {
            written.add(writes);
            everWritten.add(writes);
        }
        return new Step(
                line, operation, parsed.hasMatchedOption("--json") || command.hasMatchedOption("--json"), barrier);
    }

    private void checkStream(boolean stdout) {
        if (stdout && context.out().json()) {
            throw Failure.usage("stdout is taken by --json; name a file");
        }
        if (!stdout && stdinTaken) {
            throw Failure.usage("stdin is taken by the script or an earlier line; name a file");
        }
        stdinTaken |= !stdout;
    }

    private static @Nullable String identity(@Nullable Path file) throws IOException {
        return file == null ? null : file.toFile().getCanonicalPath();
    }
}

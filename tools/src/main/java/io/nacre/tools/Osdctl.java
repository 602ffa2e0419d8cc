package io.nacre.tools;

import io.nacre.protocol.Protocol;
import io.nacre.tools.admin.AuditCommand;
import io.nacre.tools.admin.ConfigCommands;
import io.nacre.tools.admin.CrushCommands;
import io.nacre.tools.admin.LocateCommand;
import io.nacre.tools.admin.MonitorCommands;
import io.nacre.tools.admin.OsdCommands;
import io.nacre.tools.admin.PgCommands;
import io.nacre.tools.admin.PoolCommands;
import io.nacre.tools.admin.RecoveryCommands;
import io.nacre.tools.admin.ScrubCommand;
import io.nacre.tools.admin.StatusCommand;
import io.nacre.tools.admin.WaitCommands;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.CommandProvider;
import io.nacre.tools.cli.CompletionCommand;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Logging;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Parsing;
import io.nacre.tools.cli.ReleaseVersion;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cluster.ClusterCommands;
import io.nacre.tools.demo.DemoCommand;
import io.nacre.tools.objects.BatchCommand;
import io.nacre.tools.objects.ExportCommand;
import io.nacre.tools.objects.ImportCommand;
import io.nacre.tools.objects.ObjectCommand;
import io.nacre.tools.setup.InitCommand;
import io.nacre.tools.setup.KeyCommands;
import io.nacre.tools.store.StoreCommands;
import io.nacre.wire.host.Host;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The root command: global flags, the table of commands, and the one place where errors become exit codes. */
@Command(
        name = "osdctl",
        description = "Runs and uses Nacre, a replicated object store that heals by Merkle backfill.",
        footer = "%nTry 'osdctl demo', or 'osdctl cluster up' and then 'osdctl status'.")
public final class Osdctl implements Subcommand.Root {
    private static final double MAX_TIMEOUT_SECONDS = 1e7;
    private static final List<Class<?>> COMMANDS = Stream.of(
                    List.<Class<?>>of(
                            DemoCommand.class,
                            ClusterCommands.class,
                            StatusCommand.class,
                            WaitCommands.class,
                            PoolCommands.class),
                    ObjectCommand.ALL,
                    List.<Class<?>>of(
                            ImportCommand.class,
                            ExportCommand.class,
                            BatchCommand.class,
                            LocateCommand.class,
                            PgCommands.class,
                            ScrubCommand.class,
                            AuditCommand.class,
                            RecoveryCommands.class,
                            ConfigCommands.class,
                            InitCommand.class,
                            KeyCommands.class,
                            MonitorCommands.class,
                            OsdCommands.class,
                            CrushCommands.class,
                            StoreCommands.class))
            .flatMap(List::stream)
            .toList();

    @Option(
            names = "--cluster",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "Holds nacre.toml and the key (default: $NACRE_CLUSTER or .nacre).")
    private @Nullable Path cluster;

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Print one JSON document.")
    private boolean json;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            scope = ScopeType.INHERIT,
            description = "How long to wait for the cluster (default: 30).")
    private double timeoutSeconds = 30;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the release, and the store formats that it reads.")
    boolean version;

    private final InputStream in;
    private final PrintStream out;
    private final PrintStream err;

    private Osdctl(InputStream in, PrintStream out, PrintStream err) {
        this.in = in;
        this.out = out;
        this.err = err;
    }

    public static void main(String[] args) {
        Logging.silence();
        // No option takes these types, and loading them is a tenth of a quick command.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        Host.preload(() -> Protocol.SCHEMA);
        System.exit(run(System.in, new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command line, and returns its exit code. */
    public static int run(InputStream in, OutputStream stdout, OutputStream stderr, String... args) {
        PrintStream out = new PrintStream(new BufferedOutputStream(stdout), false, StandardCharsets.UTF_8);
        Osdctl root = new Osdctl(in, out, new PrintStream(stderr, true, StandardCharsets.UTF_8));
        try {
            int code = root.execute(args);
            if (out.checkError()) {
                throw Failure.failed("cannot write to stdout; its pipe is closed or its disk is full");
            }
            return code;
        } catch (Exception | OutOfMemoryError e) {
            Failure failure = root.explain(e);
            // After Ctrl-C, the clean-up itself makes the command fail. Only a write in doubt is still worth telling.
            boolean interrupted = isShuttingDown() && failure.exit() != ExitCode.OUTCOME_UNKNOWN;
            root.output().error(interrupted ? new Failure(ExitCode.FAILED, "interrupted", failure) : failure);
            return failure.exit().code();
        } finally {
            out.flush();
        }
    }

    /** The whole tree of commands, with their flags and parameters. */
    public static CommandLine model() {
        PrintStream none = new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
        return new Osdctl(InputStream.nullInputStream(), none, none).parserFor();
    }

    private static boolean isShuttingDown() {
        try {
            Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
            return false;
        } catch (IllegalStateException e) {
            return true;
        }
    }

    private int execute(String[] args) {
        for (String arg : args) {
            // The JVM puts U+FFFD for bytes that it cannot decode, which would make different names equal.
            if (arg.indexOf(0xFFFD) >= 0) {
                throw Failure.usage("the argument '" + arg + "' is not valid UTF-8; convert it with iconv");
            }
        }
        if (args.length > 0 && args[0].equals("help")) {
            return execute(
                    Stream.concat(Stream.of(args).skip(1), Stream.of("--help")).toArray(String[]::new));
        }
        CommandLine command = parserFor(args).setOut(new PrintWriter(out, true, StandardCharsets.UTF_8));
        if (args.length == 0) {
            command.usage(err);
            return ExitCode.USAGE.code();
        }
        CommandLine.ParseResult parsed = command.parseArgs(args);
        if (version) {
            output().result(ReleaseVersion.current(), ReleaseVersion.current().line());
            return ExitCode.DONE.code();
        }
        return new CommandLine.RunLast().execute(parsed);
    }

    private CommandLine parserFor(String... args) {
        CommandLine command = new CommandLine(this);
        commandsFor(args).forEach(command::addSubcommand);
        return Parsing.configure(command);
    }

    private Failure explain(Throwable error) {
        if (error instanceof ParameterException parameter) {
            return Parsing.explain(parameter);
        }
        Throwable cause = error.getCause();
        return error instanceof CommandLine.ExecutionException && cause != null ? explain(cause) : Failure.of(error);
    }

    /** Modelling every command would double the start-up time, so a line that names one gets only that one. */
    private static List<Class<?>> commandsFor(String[] args) {
        int at = 0;
        while (at < args.length && args[at].startsWith("--") && !args[at].equals("--help")) {
            at += args[at].equals("--cluster") || args[at].equals("--timeout") ? 2 : 1;
        }
        String word = at < args.length ? args[at] : "";
        for (Class<?> type : COMMANDS) {
            if (type.getAnnotation(Command.class).name().equals(word)) {
                return List.of(type);
            }
        }
        List<Class<?>> all = new ArrayList<>(COMMANDS);
        ServiceLoader.load(CommandProvider.class).forEach(provider -> all.addAll(provider.commands()));
        // It describes all the others, so it never comes alone.
        all.add(CompletionCommand.class);
        return all;
    }

    private Output output() {
        return new Output(out, err, json, Boolean.getBoolean("nacre.terminal"));
    }

    @Override
    public CommandContext context() {
        if (!(timeoutSeconds > 0 && timeoutSeconds <= MAX_TIMEOUT_SECONDS)) {
            throw Failure.usage("--timeout must be above 0 and at most 10000000 seconds");
        }
        String fromEnvironment = Objects.requireNonNullElse(System.getenv("NACRE_CLUSTER"), "");
        Path directory = cluster != null ? cluster : Path.of(fromEnvironment.isEmpty() ? ".nacre" : fromEnvironment);
        return new CommandContext(directory, Duration.ofMillis((long) Math.ceil(timeoutSeconds * 1000)), in, output());
    }
}

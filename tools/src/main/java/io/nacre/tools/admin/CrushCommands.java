package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.DurableFiles;
import io.nacre.client.internal.TempFiles;
import io.nacre.client.internal.config.TextFiles;
import io.nacre.placement.CrushSyntaxException;
import io.nacre.placement.CrushText;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import io.nacre.protocol.monitor.Command.ImportTopology;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "crush",
        description = "Show, replace and try out the hierarchy and rules, in Ceph's text format.",
        subcommands = {
            CrushCommands.Import.class,
            CrushCommands.Export.class,
            CrushTreeCommand.class,
            CrushTestCommand.class
        })
public final class CrushCommands {
    private CrushCommands() {}

    @Command(name = "import", description = "Replace the cluster's hierarchy and rules.")
    static final class Import extends MoveCommand {
        @Parameters(
                paramLabel = "MAP",
                description = "A text file, as 'crush export' or 'crushtool -d' writes it; - is stdin.")
        String file = "";

        private Topology topology = Topology.initial();

        @Override
        void prepare(CommandContext context) throws IOException {
            topology = read(context, file);
        }

        @Override
        ImportTopology change() {
            return new ImportTopology(topology.toBytes());
        }

        @Override
        String finish(CommandContext context, Admin admin) {
            return "imported " + Text.count(topology.devices().size(), "device") + " and "
                    + Text.count(topology.rules().size(), "rule");
        }
    }

    @Command(name = "export", description = "Write the cluster's hierarchy and rules as text.")
    static final class Export extends AdminCommand {
        @Parameters(paramLabel = "FILE", arity = "0..1", description = "Where to write (default: stdout).")
        String file = "-";

        @Override
        void run(CommandContext context, Admin admin) throws IOException {
            String text = CrushText.format(
                    Topology.fromBytes(view(context, admin).map().topology()));
            if (file.equals("-")) {
                context.out()
                        .result(
                                Map.of("map", text),
                                text.replace("\t", "    ").lines().toList());
            } else {
                save(Path.of(file), text);
                context.out().result(Map.of("file", file), "wrote " + file);
            }
        }
    }

    /** A crash leaves an earlier export or this one, whole. */
    private static void save(Path file, String text) throws IOException {
        boolean replaces = Files.isRegularFile(file) && Files.isWritable(file);
        if (!replaces || file.startsWith("/dev") || file.startsWith("/proc")) {
            // There is nothing to lose in a new file, a pipe or a redirected stdout.
            Files.writeString(file, text);
            return;
        }
        Path target = file.toRealPath();
        Path tempFile = TempFiles.beside(target);
        try {
            Files.writeString(tempFile, text, StandardOpenOption.CREATE_NEW);
            Files.setPosixFilePermissions(tempFile, Files.getPosixFilePermissions(target));
            DurableFiles.replace(tempFile, target);
        } finally {
            Files.deleteIfExists(tempFile);
        }
    }

    /** Reads a map, and prints its warnings. */
    static Topology read(CommandContext context, String file) throws IOException {
        String source = file.equals("-") ? "stdin" : file;
        try {
            CrushText parsed = CrushText.parse(
                    file.equals("-")
                            ? TextFiles.read(context.in(), source, CrushText.MAX_LENGTH)
                            : TextFiles.read(Path.of(file), CrushText.MAX_LENGTH));
            parsed.warnings().forEach(warning -> context.out().note("warning: " + source + ", " + warning));
            return parsed.topology();
        } catch (CrushSyntaxException e) {
            throw new Failure(ExitCode.USAGE, source + ", " + e.getMessage(), e);
        }
    }

    static String shown(Weight weight) {
        return String.format(Locale.ROOT, "%.3f", weight.value()).replaceFirst("\\.?0+$", "");
    }
}

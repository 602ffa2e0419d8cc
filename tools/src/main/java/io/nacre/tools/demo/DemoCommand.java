package io.nacre.tools.demo;

import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.admin.RecoveryCommands;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.LocalCluster;
import io.nacre.tools.files.SourceTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "demo", description = "Watch an OSD die and heal, on a throwaway cluster.")
public final class DemoCommand extends Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "DIR",
            description = "Files to store, which are only read (default: generated).")
    @Nullable
    Path directory;

    @Option(names = "--objects", paramLabel = "N", description = "How many to generate without DIR (default: 20000).")
    int generated = 20_000;

    @Override
    protected void run(CommandContext context) throws IOException {
        Output out = context.out();
        Map<String, SampleObject> objects = directory == null ? generate() : read(directory, context);
        DemoSteps.Report report;
        try (LocalCluster cluster = LocalCluster.throwaway(scratch(), 3, 1, context.timeout())) {
            report = new DemoSteps(cluster, out).tell(objects);
        }
        out.result(report, lines(report.merkle(), report.full()));
    }

    private Map<String, SampleObject> generate() {
        if (generated < 0 || generated > 1_000_000) {
            throw Failure.usage("--objects cannot be " + generated + "; use 0 to 1000000");
        }
        Map<String, SampleObject> objects = new TreeMap<>();
        IntStream.range(0, generated).forEach(i -> objects.put("file/" + i, new SampleObject.Generated(i)));
        return objects;
    }

    private static Map<String, SampleObject> read(Path directory, CommandContext context) throws IOException {
        SourceTree tree = SourceTree.scan(directory, context.cluster());
        tree.faults().forEach(fault -> context.out().note("leaving out " + fault.reason()));
        Map<String, SampleObject> objects = new TreeMap<>();
        tree.files().forEach(file -> objects.put(file.name(), new SampleObject.OfFile(file.path(), file.size())));
        return objects;
    }

    /** A place for the cluster that is not under the user's directory. */
    private Path scratch() throws IOException {
        for (Path candidate : List.of(Path.of(System.getProperty("java.io.tmpdir")), Path.of("/var/tmp"))) {
            if (Files.isWritable(candidate)
                    && (directory == null || !candidate.toRealPath().startsWith(directory.toRealPath()))) {
                return candidate;
            }
        }
        throw Failure.usage(
                "no writable temporary directory lies outside DIR; name one with NACRE_OPTS=-Djava.io.tmpdir=PATH");
    }

    private static List<String> lines(RecoveryCommands.Line merkle, RecoveryCommands.Line full) {
        Table table = new Table("", ">Merkle", ">full scan");
        BiConsumer<String, Function<RecoveryCommands.Line, String>> row =
                (label, cell) -> table.row(label, cell.apply(merkle), cell.apply(full));
        row.accept("objects held", line -> Text.count(line.objectsHeld()));
        row.accept("examined", line -> Text.count(line.objectsExamined()));
        row.accept("pushed", line -> Text.count(line.objectsPushed()));
        row.accept("deleted", line -> Text.count(line.objectsDeleted()));
        row.accept("bytes to find them", line -> Text.bytes(line.discoveryBytes()));
        row.accept("bytes of data", line -> Text.bytes(line.dataBytes()));
        row.accept("time", line -> Text.seconds(line.seconds()));
        List<String> lines = new ArrayList<>(List.of(""));
        lines.addAll(table.lines());
        lines.add("");
        if (merkle.method() != RecoveryRecord.Method.MERKLE) {
            lines.add("With so few objects a tree saves nothing, so the first recovery chose '"
                    + Text.word(merkle.method()) + "' too.");
        }
        lines.add("The cluster is gone. For one that stays, run 'osdctl cluster up'.");
        return lines;
    }
}

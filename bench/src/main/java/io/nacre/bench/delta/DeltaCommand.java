package io.nacre.bench.delta;

import io.nacre.bench.testbed.Machine;
import io.nacre.bench.testbed.TestbedOptions;
import io.nacre.merkle.Chunker;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** One missed update, healed by each method, at each piece size, over each link. */
@Command(name = "delta", description = "Measure what it takes to heal an OSD that missed the update from OLD to NEW.")
public final class DeltaCommand extends Subcommand {
    private static final long MIN_RATE = 256 << 10;

    @Parameters(
            arity = "0..2",
            paramLabel = "OLD NEW",
            hideParamSyntax = true,
            description = "Two files, or two directories.")
    List<Path> roots = List.of();

    @Option(
            names = "--partial-writes",
            description = "In place of OLD and NEW: write 4 KiB into each of 64 objects of 4 MiB.")
    boolean partialWrites;

    @Option(
            names = "--method",
            split = ",",
            paramLabel = "METHOD",
            description = "Of off, hashes, on, auto and rsync (default: all).")
    List<TransferMethod> methods = List.of(TransferMethod.values());

    @Option(
            names = "--piece-sizes",
            split = ",",
            paramLabel = "SIZE",
            converter = SizeConverter.class,
            description = "128 to 64k (default: 128,2k,8k).")
    List<Long> pieceSizes = List.of(128L, 2L << 10, 8L << 10);

    @Option(
            names = "--rates",
            split = ",",
            paramLabel = "SIZE",
            converter = SizeConverter.class,
            description = "Bytes a second on the link to the OSD; 0 is full speed (default: 0,4M).")
    List<Long> rates = List.of(0L, 4L << 20);

    @Option(names = "--index", description = "Let the OSD build its piece index first, as a copy or a rename needs.")
    boolean index;

    @Option(names = "--repeat", paramLabel = "N", description = "Report the median of this many runs (default: 1).")
    int repeats = 1;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where the cluster lives (default: the temporary directory).")
    Path dir = Path.of(System.getProperty("java.io.tmpdir"));

    @Override
    protected void run(CommandContext context) throws IOException, InterruptedException {
        check();
        PoolUpdate update = partialWrites ? new PartialWrites() : new FileUpdate(roots.get(0), roots.get(1));
        long changedBytes =
                update.changedSizes().stream().mapToLong(size -> size).sum();
        long needed = (update.pool().size() + 1)
                * (update.oldSizes().stream().mapToLong(size -> size).sum() + changedBytes);
        if (needed > Files.getFileStore(dir).getUsableSpace()) {
            throw Failure.usage(
                    "the copies need " + Text.bytes(needed) + ", which '" + dir + "' lacks; choose another --dir");
        }
        List<DeltaMeasurement> rows = new ArrayList<>();
        for (long rate : rates) {
            if (methods.stream().anyMatch(method -> method != TransferMethod.RSYNC)) {
                rows.addAll(heal(context, update, rate));
            }
            if (methods.contains(TransferMethod.RSYNC) && update instanceof FileUpdate releases) {
                if (Rsync.isInstalled()) {
                    rows.add(Rsync.run(releases, rate, dir));
                } else {
                    context.out().note("rsync is not installed, and is left out");
                }
            }
        }
        var report = new DeltaReport(Machine.of(dir), update.changedSizes().size(), changedBytes, rows);
        context.out().result(report, report.lines());
    }

    private void check() {
        if (roots.size() != (partialWrites ? 0 : 2)) {
            throw Failure.usage("name OLD and NEW, two files or two directories, or else give --partial-writes");
        }
        pieceSizes.forEach(
                size -> TestbedOptions.inRange("--piece-sizes", size, Chunker.MIN_EXPECTED, Chunker.MAX_EXPECTED));
        rates.stream()
                .filter(rate -> rate != 0)
                .forEach(rate -> TestbedOptions.inRange("--rates", rate, MIN_RATE, 1L << 40));
        TestbedOptions.inRange("--repeat", repeats, 1, 100);
        if (index && pieceSizes.size() != 1) {
            throw Failure.usage("an index is built for one piece size; add --piece-sizes 2k, say");
        }
        if (!Files.isDirectory(dir) || !Files.isWritable(dir)) {
            throw Failure.usage("'" + dir + "' is not a writable directory; create it, or choose another --dir");
        }
    }

    private List<DeltaMeasurement> heal(CommandContext context, PoolUpdate update, long rate)
            throws IOException, InterruptedException {
        record Trial(TransferMethod method, long pieceSize) {}
        Map<Trial, List<DeltaMeasurement>> runs = new LinkedHashMap<>();
        if (methods.contains(TransferMethod.OFF)) {
            runs.put(new Trial(TransferMethod.OFF, 0), new ArrayList<>());
        }
        for (long size : pieceSizes) {
            methods.stream()
                    .filter(TransferMethod::cutsPieces)
                    .forEach(method -> runs.put(new Trial(method, size), new ArrayList<>()));
        }
        String task = rate == 0 ? "at full speed" : "at " + Text.bytes(rate) + "/s";
        try (var outage = new StaleCopyCluster(update, rate, dir, context.timeout());
                Progress progress = context.out().progress(task, (long) repeats * runs.size())) {
            outage.stage(index ? OptionalLong.of(pieceSizes.get(0)) : OptionalLong.empty());
            // The methods take turns, so that a drift in the machine's speed touches them alike.
            for (int i = 0; i < repeats; i++) {
                for (Map.Entry<Trial, List<DeltaMeasurement>> run : runs.entrySet()) {
                    run.getValue().add(outage.heal(run.getKey().method, run.getKey().pieceSize));
                    progress.step(1);
                }
            }
        }
        runs.values().forEach(rows -> rows.sort(Comparator.comparingDouble(DeltaMeasurement::seconds)));
        return runs.values().stream().map(rows -> rows.get(rows.size() / 2)).toList();
    }
}

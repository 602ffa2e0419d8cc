package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.MapView;
import io.nacre.merkle.MerkleTree;
import io.nacre.protocol.map.AutoHeight;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "advise",
        description = "Show what each tree height would cost a pool, and how much a backfill would examine.")
final class AdviseCommand extends AdminCommand {
    private static final long BYTES_A_LEAF = 16;

    /** {@code memoryBytes} is one PG's tree, and {@code osdMemoryBytes} the pool's trees on its fullest OSD. */
    record Height(
            int height,
            long leaves,
            long memoryBytes,
            long osdMemoryBytes,
            double occupiedLeaves,
            double shareExamined,
            boolean current,
            boolean automatic) {}

    record Document(long objects, long changed, int pgs, List<Height> heights) {}

    @Parameters(paramLabel = "POOL", description = "The pool.")
    String name = "";

    @Option(names = "--objects", paramLabel = "N", description = "Objects in the pool (default: as many as now).")
    @Nullable
    Long objects;

    @Option(
            names = "--changed",
            paramLabel = "N",
            description = "Objects that change in an outage (default: 1%% of them).")
    @Nullable
    Long changed;

    @Override
    void check() {
        if ((objects != null && objects < 0) || (changed != null && changed < 0)) {
            throw Failure.usage("a number of objects cannot be negative; use 0 or more");
        }
    }

    @Override
    void run(CommandContext context, Admin admin) {
        MapView view = view(context, admin);
        Pool pool = view.pool(name);
        int pgs = pool.pgs().size();
        List<PgReport> reports =
                admin.describe(view, name).stream().flatMap(Optional::stream).toList();
        if (objects == null && reports.isEmpty()) {
            throw new Failure(ExitCode.UNAVAILABLE, "no PG of '" + name + "' answers; give the count with --objects");
        }
        long total = objects != null
                ? objects
                : reports.stream().mapToLong(PgReport::objects).sum() * pgs / reports.size();
        long stale = changed != null ? changed : (long) Math.ceil(total / 100.0);
        double changedShare = Math.min(1, (double) stale / Math.max(1, total));
        Map<Integer, Long> copies = new TreeMap<>();
        pool.pgs().forEach(pg -> pg.up().forEach(osd -> copies.merge(osd, 1L, Long::sum)));
        long fullest = copies.values().stream().reduce(0L, Math::max);
        List<Height> heights = IntStream.rangeClosed(0, MerkleTree.MAX_HEIGHT)
                .mapToObj(height -> new Height(
                        height,
                        1L << height,
                        BYTES_A_LEAF << height,
                        fullest * (BYTES_A_LEAF << height),
                        (1L << height) * shareHit(height, (double) total / pgs),
                        // A changed object is always examined, and any other if it shares a leaf with one.
                        changedShare
                                + (1 - changedShare)
                                        * shareHit(height + pool.settings().pgBits(), (double) stale),
                        reports.stream().anyMatch(report -> report.treeHeight() == height),
                        height == AutoHeight.of(total / pgs)))
                .toList();
        Table table = new Table(">HEIGHT", ">LEAVES", ">OCCUPIED", ">A PG", ">AN OSD", ">EXAMINED", "");
        heights.forEach(row -> table.row(
                row.height,
                Text.count(row.leaves),
                Text.count(Math.round(row.occupiedLeaves)),
                Text.bytes(row.memoryBytes),
                Text.bytes(row.osdMemoryBytes),
                String.format(Locale.ROOT, "%.2f%%", 100 * row.shareExamined),
                ((row.current ? "now " : "") + (row.automatic ? "auto" : "")).strip()));
        List<String> lines = new ArrayList<>(table.lines());
        lines.add("for %s in %s, of which %s change"
                .formatted(Text.count(total, "object"), Text.count(pgs, "PG"), Text.count(stale)));
        context.out().result(new Document(total, stale, pgs, heights), lines);
    }

    /** The chance that a given one of 2^bits leaves gets any of n random objects: 1 - (1 - 1/N)^n. */
    private static double shareHit(int bits, double n) {
        return n == 0 ? 0 : -Math.expm1(n * Math.log1p(-Math.scalb(1.0, -bits)));
    }
}

package io.nacre.tools.admin;

import io.nacre.placement.Device;
import io.nacre.placement.Placer;
import io.nacre.placement.Strategy;
import io.nacre.placement.Topology;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "test",
        description = "Place many inputs by a rule of a map file, with no cluster, and count each device's share.")
final class CrushTestCommand extends Subcommand {
    private static final int MAX_INPUTS = 100_000_000;

    /** A mapping is bad if it has fewer devices than replicas. */
    record Document(long badMappings, Map<Integer, Long> devices, double seconds) {}

    @Parameters(paramLabel = "MAP", description = "A text file; - is stdin.")
    String file = "";

    @Option(names = "--rule", paramLabel = "NAME_OR_ID", description = "The rule (default: the first).")
    @Nullable
    String rule;

    @Option(names = "--replicas", paramLabel = "N", description = "Devices for each input (default: 3).")
    int replicas = 3;

    @Option(names = "--inputs", paramLabel = "N", description = "How many inputs (default: 1024).")
    int inputs = 1024;

    @Option(names = "--placement", paramLabel = "HOW", description = "straw (the default) or ring.")
    String placement = "straw";

    @Override
    protected void run(CommandContext context) throws IOException {
        if (inputs < 1 || inputs > MAX_INPUTS) {
            throw Failure.usage("--inputs cannot be " + inputs + "; use 1 to " + MAX_INPUTS);
        }
        Topology topology = CrushCommands.read(context, file);
        Placer placer = placer(topology);
        int[] ids = topology.devices().stream().mapToInt(Device::id).toArray();
        long[] counts = new long[ids.length];
        long bad = 0;
        long startNanos = System.nanoTime();
        for (int input = 0; input < inputs; input++) {
            List<Integer> osds = placer.placeHash(0, input);
            bad += osds.size() < replicas ? 1 : 0;
            osds.forEach(osd -> counts[Arrays.binarySearch(ids, osd)]++);
        }
        double seconds = (System.nanoTime() - startNanos) / 1e9;
        Map<Integer, Long> devices = new TreeMap<>();
        Table table = new Table("DEVICE", "CLASS", ">REPLICAS");
        for (int i = 0; i < ids.length; i++) {
            Device device = topology.devices().get(i);
            devices.put(device.id(), counts[i]);
            table.row(device.name(), device.deviceClass(), Text.count(counts[i]));
        }
        placer.shortfall().ifPresent(why -> context.out().note("warning: " + why));
        List<String> lines = new ArrayList<>(table.lines());
        lines.add(Text.count(bad, "bad mapping") + " in " + Text.count(inputs, "input") + ", " + Text.seconds(seconds));
        context.out().result(new Document(bad, devices, seconds), lines);
    }

    private Placer placer(Topology topology) {
        if (topology.rules().isEmpty()) {
            throw Failure.usage(file + " has no rule; add one");
        }
        try {
            Strategy strategy =
                    PoolSettings.DEFAULTS.with("placement", placement).placement();
            return topology.placer(rule == null ? topology.rules().get(0).name() : rule, strategy, replicas, Set.of());
        } catch (IllegalArgumentException e) {
            throw new Failure(ExitCode.USAGE, String.valueOf(e.getMessage()), e);
        }
    }
}

package io.nacre.tools.admin;

import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Rule;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cluster.CommandClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "tree", description = "Show the hierarchy and the rules' names.")
final class CrushTreeCommand extends Subcommand {
    /** {@code children} are ids. */
    record Item(int id, String name, String type, String deviceClass, double weight, List<Integer> children) {}

    record Document(List<Item> nodes, List<String> rules) {}

    @Parameters(paramLabel = "MAP", arity = "0..1", description = "A text file to show in place of the cluster's map.")
    @Nullable
    String file;

    private final Map<Integer, Item> items = new LinkedHashMap<>();
    private final Map<Integer, Bucket> buckets = new LinkedHashMap<>();
    private final Map<Integer, Device> devices = new LinkedHashMap<>();
    private final Table table = new Table(">ID", "TYPE", "NAME", "CLASS", ">WEIGHT");

    @Override
    protected void run(CommandContext context) throws IOException {
        Topology topology = file == null ? ofCluster(context) : CrushCommands.read(context, file);
        topology.buckets().forEach(bucket -> buckets.put(bucket.id(), bucket));
        topology.devices().forEach(device -> devices.put(device.id(), device));
        Set<Integer> listed = new HashSet<>();
        topology.buckets().forEach(bucket -> bucket.items().forEach(item -> listed.add(item.id())));
        String leafType = topology.types().get(0);
        buckets.values().stream()
                .filter(root -> !listed.contains(root.id()))
                .forEach(root -> add(root.id(), root.weight(), 0, leafType));
        devices.keySet().stream().filter(id -> !listed.contains(id)).forEach(id -> add(id, Weight.ZERO, 0, leafType));
        List<String> rules = topology.rules().stream().map(Rule::name).toList();
        List<String> lines = new ArrayList<>(table.lines());
        lines.addAll(List.of("", "rules: " + String.join(", ", rules)));
        context.out().result(new Document(List.copyOf(items.values()), rules), lines);
    }

    /** A bucket that several others list is opened only the first time. */
    private void add(int id, Weight weight, int depth, String leafType) {
        Bucket bucket = buckets.get(id);
        Item item;
        if (bucket == null) {
            Device device = Objects.requireNonNull(devices.get(id));
            item = new Item(id, device.name(), leafType, device.deviceClass(), weight.value(), List.of());
        } else {
            item = new Item(
                    id,
                    bucket.name(),
                    bucket.type(),
                    "",
                    weight.value(),
                    bucket.items().stream().map(Bucket.Item::id).toList());
        }
        table.row(id, item.type, "  ".repeat(depth) + item.name, item.deviceClass, CrushCommands.shown(weight));
        if (items.putIfAbsent(id, item) == null && bucket != null) {
            bucket.items().forEach(child -> add(child.id(), child.weight(), depth + 1, leafType));
        }
    }

    private static Topology ofCluster(CommandContext context) throws IOException {
        try (CommandClient session = CommandClient.open(context)) {
            return Topology.fromBytes(
                    AdminCommand.view(context, session.admin()).map().topology());
        }
    }
}

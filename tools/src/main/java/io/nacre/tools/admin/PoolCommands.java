package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.Command.RemovePool;
import io.nacre.protocol.monitor.Command.SetPool;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "pool",
        description = "Create, change, list and remove pools.",
        subcommands = {
            PoolCommands.Create.class,
            PoolCommands.Change.class,
            PoolCommands.ListPools.class,
            PoolCommands.Remove.class,
            AdviseCommand.class
        })
public final class PoolCommands {
    private static final Map<String, String> MEANINGS = Map.ofEntries(
            Map.entry("pgs", "Placement groups, a power of two"),
            Map.entry("size", "Copies of each object"),
            Map.entry("min-size", "The fewest copies that still serve"),
            Map.entry("tree-height", "0 to 24, or auto"),
            Map.entry("log-entries", "How far back log recovery reaches; 0 forces backfill"),
            Map.entry("backfill", "merkle or full"),
            Map.entry("chunk-size", "The unit of storage and checksums, 4k to 4M"),
            Map.entry("placement", "straw or ring"),
            Map.entry("rule", "A rule that 'crush tree' lists"),
            Map.entry("delta", "Whether recovery sends only the pieces that a copy lacks: auto, on or off"),
            Map.entry("piece-size", "The mean size of those pieces, 128 to 64k"),
            Map.entry("protected", "on, to have 'pool rm' refused"),
            Map.entry("extent-threshold", "New chunks of at least this size go to extent files; 4k to 4M, or off"));

    private PoolCommands() {}

    @Command(name = "create", description = "Create a pool, and return when it serves.")
    static final class Create extends AdminCommand {
        @Parameters(paramLabel = "POOL", description = "Letters, digits, '_', '.' and '-'.")
        String name = "";

        private final Map<String, OptionSpec> options = new TreeMap<>();

        private PoolSettings settings = PoolSettings.DEFAULTS;

        /** Gives the command an option for each setting that a pool has. */
        @Spec
        void addOptions(CommandSpec spec) {
            Map<String, Object> defaults = values(PoolSettings.DEFAULTS);
            for (String key : PoolSettings.KEYS) {
                OptionSpec option = OptionSpec.builder("--" + key)
                        .type(String.class)
                        .paramLabel("VALUE")
                        .description(MEANINGS.getOrDefault(key, key) + " (default: " + defaults.get(key) + ").")
                        .build();
                options.put(key, option);
                spec.addOption(option);
            }
        }

        @Override
        void check() {
            Names.check("pool", name);
            Map<String, String> changes = new TreeMap<>();
            options.forEach((key, option) -> {
                String value = option.getValue();
                if (value != null) {
                    changes.put(key, value);
                }
            });
            settings = PoolSettings.DEFAULTS.with(changes);
        }

        @Override
        void run(CommandContext context, Admin admin) {
            Pool pool = ClusterWaits.createPool(admin, name, settings, new Deadline(context.timeout()));
            context.out().result(document(pool), table(List.of(pool)));
        }
    }

    @Command(name = "set", description = "Change one of a pool's settings.")
    static final class Change extends AdminCommand {
        @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
        String name = "";

        @Parameters(index = "1", paramLabel = "KEY", description = "An option of 'pool create', without its dashes.")
        String key = "";

        @Parameters(index = "2", paramLabel = "VALUE", description = "Its new value.")
        String value = "";

        @Override
        void check() {
            if (!PoolSettings.KEYS.contains(key)) {
                throw Failure.usage("pools have no setting '" + key + "'; " + Text.suggest(key, PoolSettings.KEYS));
            }
        }

        @Override
        void run(CommandContext context, Admin admin) {
            admin.command(new SetPool(name, key, value));
            Pool pool = admin.pool(name);
            if (pool.reshaping()) {
                context.out()
                        .note("the pool is on its way to " + pool.reshape().targetPgs()
                                + " PGs; 'osdctl wait clean' waits for it");
            }
            context.out().result(document(pool), table(List.of(pool)));
        }
    }

    @Command(name = "ls", description = "List the pools and their settings.")
    static final class ListPools extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            List<Pool> pools = view(context, admin).map().pools();
            context.out()
                    .result(
                            pools.stream().map(PoolCommands::document).toList(),
                            pools.isEmpty()
                                    ? List.of("no pools yet; make one with 'osdctl pool create POOL'")
                                    : table(pools));
        }
    }

    @Command(name = "rm", description = "Remove a pool and all its objects, for good. At a terminal it asks first.")
    static final class Remove extends AdminCommand {
        @Parameters(paramLabel = "POOL", description = "The pool.")
        String name = "";

        @Option(names = "--yes", description = "Do not ask.")
        boolean yes;

        @Override
        void run(CommandContext context, Admin admin) throws IOException {
            if (!yes && context.out().interactive()) {
                admin.pool(name);
                context.out().note("This deletes every object in '" + name + "'. Type the pool's name to go on:");
                String typed =
                        new BufferedReader(new InputStreamReader(context.in(), StandardCharsets.UTF_8)).readLine();
                if (typed == null || !typed.strip().equals(name)) {
                    throw Failure.failed("that is not the pool's name; nothing was removed");
                }
            }
            admin.command(new RemovePool(name));
            context.out().result(Map.of("removed", name), "removed pool " + name);
        }
    }

    private static Map<String, Object> values(PoolSettings settings) {
        Map<String, Object> values = new LinkedHashMap<>();
        values.put("pgs", settings.pgs());
        values.put("size", settings.size());
        values.put("min-size", settings.minSize());
        values.put(
                "tree-height",
                settings.treeHeight() == PoolSettings.AUTO_HEIGHT ? "auto" : (Object) settings.treeHeight());
        values.put("log-entries", settings.logEntries());
        values.put("backfill", Text.word(settings.backfill()));
        values.put("chunk-size", settings.chunkSize());
        values.put("placement", Text.word(settings.placement()));
        values.put("rule", settings.rule());
        values.put("delta", Text.word(settings.delta()));
        values.put("piece-size", settings.pieceSize());
        values.put("protected", settings.isProtected() ? "on" : "off");
        values.put(
                "extent-threshold",
                settings.extentThreshold() == PoolSettings.NO_EXTENTS ? "off" : settings.extentThreshold());
        return values;
    }

    private static Map<String, Object> document(Pool pool) {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("name", pool.name());
        document.put("id", pool.id());
        document.put("target_pgs", pool.reshape().targetPgs());
        values(pool.settings()).forEach((key, value) -> document.put(key.replace('-', '_'), value));
        return document;
    }

    private static List<String> table(List<Pool> pools) {
        Table table = new Table(Stream.concat(
                        Stream.of("POOL"),
                        values(PoolSettings.DEFAULTS).keySet().stream().map(key -> ">" + key.toUpperCase(Locale.ROOT)))
                .toArray(String[]::new));
        pools.forEach(pool -> table.row(Stream.concat(Stream.of(pool.name()), values(pool.settings()).values().stream())
                .toArray()));
        return table.lines();
    }
}

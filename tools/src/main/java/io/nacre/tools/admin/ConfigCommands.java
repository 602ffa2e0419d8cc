package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.map.ValueKind;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "config",
        description = "Show and change the cluster's live settings.",
        subcommands = {ConfigCommands.ListSettings.class, ConfigCommands.Change.class})
public final class ConfigCommands {
    private ConfigCommands() {}

    @Command(name = "ls", description = "List the settings.")
    static final class ListSettings extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            show(context, view(context, admin).map(), List.of(Setting.values()));
        }
    }

    @Command(name = "set", description = "Change a setting while the daemons run.")
    static final class Change extends AdminCommand {
        @Parameters(index = "0", paramLabel = "KEY", description = "As 'config ls' lists it.")
        String key = "";

        @Parameters(index = "1", paramLabel = "VALUE", description = "Such as 4, 10MiB, 20%%, 10m or on.")
        String value = "";

        @Override
        void check() {
            List<String> keys = Stream.of(Setting.values()).map(Setting::key).toList();
            if (!keys.contains(key)) {
                throw Failure.usage("there is no setting '" + key + "'; " + Text.suggest(key, keys));
            }
            Setting.parse(key, value);
        }

        @Override
        void run(CommandContext context, Admin admin) {
            admin.command(new SetConfig(key, value));
            show(context, admin.map(), List.of(Setting.parse(key, value).setting()));
        }
    }

    private static void show(CommandContext context, ClusterMap map, List<Setting> settings) {
        Map<String, Object> document = new LinkedHashMap<>();
        Table table = new Table("KEY", ">VALUE", "MEANING");
        for (Setting setting : settings) {
            document.put(setting.key(), json(setting.kind(), map.get(setting)));
            table.row(setting.key(), setting.kind().format(map.get(setting)), setting.meaning());
        }
        context.out().result(document, table.lines());
    }

    private static Object json(ValueKind kind, long value) {
        if (kind.equals(ValueKind.SWITCH)) {
            return value != 0;
        }
        return kind instanceof ValueKind.Word ? kind.format(value) : value;
    }
}

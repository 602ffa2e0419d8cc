package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Command.SetConfig;
import io.nacre.protocol.monitor.DeltaRecord;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
        name = "recovery",
        description = "Pause and resume recovery, and show how copies were healed.",
        subcommands = {RecoveryCommands.History.class, RecoveryCommands.Pause.class, RecoveryCommands.Resume.class})
public final class RecoveryCommands {
    private RecoveryCommands() {}

    /** A finished recovery, as scripts read it. */
    public record Line(
            String pool,
            String pg,
            int target,
            RecoveryRecord.Method method,
            long objectsHeld,
            long objectsExamined,
            long objectsPushed,
            long objectsDeleted,
            long discoveryBytes,
            long dataBytes,
            int searchRounds,
            double seconds,
            DeltaRecord delta) {
        public static Line of(RecoveryRecord record) {
            return new Line(
                    record.pool(),
                    record.pg().toString(),
                    record.target(),
                    record.method(),
                    record.held(),
                    record.examined(),
                    record.pushed(),
                    record.deleted(),
                    record.discoveryBytes(),
                    record.dataBytes(),
                    record.searchRounds(),
                    record.nanos() / 1e9,
                    record.delta());
        }
    }

    @Command(name = "history", description = "List the latest finished recoveries, oldest first.")
    static final class History extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            List<Line> lines = admin.history().stream().map(Line::of).toList();
            Table table = new Table(
                    "POOL",
                    "PG",
                    "TARGET",
                    "METHOD",
                    ">HELD",
                    ">EXAMINED",
                    ">PUSHED",
                    ">DELETED",
                    ">DISCOVERY",
                    ">DATA",
                    ">TIME");
            lines.forEach(line -> table.row(
                    line.pool(),
                    line.pg(),
                    "osd." + line.target(),
                    Text.word(line.method()),
                    Text.count(line.objectsHeld()),
                    Text.count(line.objectsExamined()),
                    Text.count(line.objectsPushed()),
                    Text.count(line.objectsDeleted()),
                    Text.bytes(line.discoveryBytes()),
                    Text.bytes(line.dataBytes()),
                    Text.seconds(line.seconds())));
            context.out().result(lines, lines.isEmpty() ? List.of("no recovery has finished yet") : table.lines());
        }
    }

    @Command(name = "pause", description = "Hold recovery. Degraded PGs stay degraded until it is resumed.")
    static final class Pause extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            setPaused(context, admin, true);
        }
    }

    @Command(name = "resume", description = "Let recovery go on.")
    static final class Resume extends AdminCommand {
        @Override
        void run(CommandContext context, Admin admin) {
            setPaused(context, admin, false);
        }
    }

    private static void setPaused(CommandContext context, Admin admin, boolean paused) {
        admin.command(new SetConfig(Setting.RECOVERY_PAUSED.key(), paused ? "on" : "off"));
        context.out().result(Map.of("paused", paused), paused ? "recovery is paused" : "recovery goes on");
    }
}

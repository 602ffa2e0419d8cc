package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.MapView;
import io.nacre.placement.Bucket;
import io.nacre.placement.Device;
import io.nacre.placement.Topology;
import io.nacre.placement.Weight;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.monitor.Command.CheckStop;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Subcommand;
import io.nacre.tools.cli.Table;
import io.nacre.tools.daemon.DaemonMain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "osd",
        description = "List, run, drain and remove OSDs.",
        subcommands = {
            OsdCommands.ListOsds.class,
            OsdMoves.Out.class,
            OsdMoves.In.class,
            OsdMoves.Empty.class,
            OsdMoves.Remove.class,
            OsdMoves.Weigh.class,
            OsdCommands.OkToStop.class,
            OsdCommands.Run.class
        })
public final class OsdCommands {
    private OsdCommands() {}

    @Command(name = "run", description = "Run one OSD of nacre.toml in the foreground, until SIGTERM.")
    static final class Run extends Subcommand {
        @Parameters(paramLabel = "NAME", description = "Such as osd.2, or just 2.")
        String name = "";

        @Override
        protected void run(CommandContext context) throws IOException {
            DaemonMain.foreground(context.cluster(), DaemonNames.osd(name));
        }
    }

    @Command(name = "ls", description = "List the OSDs.")
    static final class ListOsds extends AdminCommand {
        /** {@code pgs} counts the acting sets that list it. */
        record Line(
                int id,
                boolean up,
                boolean in,
                String host,
                String deviceClass,
                double weight,
                long pgs,
                long primaries,
                String address,
                String note,
                @Nullable DiskUsage usage) {}

        @Override
        void run(CommandContext context, Admin admin) {
            MapView view = view(context, admin);
            ClusterMap map = view.map();
            Map<Integer, @Nullable DiskUsage> usages = new HashMap<>();
            view.status().osds().forEach(osd -> usages.put(osd.id(), osd.usage()));
            Topology topology = Topology.fromBytes(map.topology());
            List<PgState> pgs =
                    map.pools().stream().flatMap(pool -> pool.pgs().stream()).toList();
            List<Line> lines = map.osds().stream()
                    .map(osd -> new Line(
                            osd.id(),
                            osd.up(),
                            osd.in(),
                            topology.parent(osd.id()).map(Bucket::name).orElse(""),
                            topology.device(osd.id()).map(Device::deviceClass).orElse(""),
                            topology.weight(osd.id()).value(),
                            pgs.stream()
                                    .filter(pg -> pg.acting().contains(osd.id()))
                                    .count(),
                            pgs.stream().filter(pg -> pg.primary() == osd.id()).count(),
                            osd.address().toString(),
                            osd.note(),
                            usages.get(osd.id())))
                    .toList();
            Table table = new Table(
                    "OSD", "STATE", "HOST", "CLASS", ">WEIGHT", ">PGS", ">PRIMARIES", ">USED", ">FREE", "ADDRESS", "");
            lines.forEach(osd -> table.row(
                    "osd." + osd.id,
                    (osd.up ? "up" : "down") + (osd.in ? ", in" : ", out"),
                    osd.host,
                    osd.deviceClass,
                    CrushCommands.shown(Weight.of(osd.weight)),
                    osd.pgs,
                    osd.primaries,
                    StatusCommand.used(osd.usage),
                    StatusCommand.free(osd.usage),
                    osd.address,
                    osd.note));
            context.out().result(lines, table.lines());
        }
    }

    @Command(
            name = "ok-to-stop",
            description = "Exit 0 if every PG would go on serving without these OSDs, and 1 if not.")
    static final class OkToStop extends AdminCommand {
        @Parameters(paramLabel = "ID", arity = "1..*", description = "Such as osd.2, or just 2.")
        List<String> typed = new ArrayList<>();

        private List<Integer> ids = List.of();

        @Override
        void check() {
            ids = typed.stream().map(DaemonNames::osdId).distinct().toList();
        }

        @Override
        void run(CommandContext context, Admin admin) {
            admin.command(new CheckStop(ids));
            context.out().result(Map.of("ok_to_stop", true), "ok to stop: every PG keeps enough live copies to serve");
        }
    }
}

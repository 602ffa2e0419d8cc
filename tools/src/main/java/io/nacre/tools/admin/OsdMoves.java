package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.placement.Weight;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command.Drain;
import io.nacre.protocol.monitor.Command.RemoveOsd;
import io.nacre.protocol.monitor.Command.Reweight;
import io.nacre.protocol.monitor.Command.SetIn;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Deadline;
import io.nacre.tools.cli.Progress;
import io.nacre.tools.cli.Text;
import io.nacre.tools.cluster.ClusterWaits;
import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands that change what one OSD holds. */
final class OsdMoves {
    private OsdMoves() {}

    /** A change to the OSD that the first parameter names. */
    abstract static class OnOsd extends MoveCommand {
        @Parameters(index = "0", paramLabel = "ID", description = "Such as osd.2, or just 2.")
        String typed = "";

        int id;

        @Override
        void check() {
            id = DaemonNames.osdId(typed);
        }
    }

    @Command(name = "out", description = "Move an OSD's data to others. It keeps each copy until that is replaced.")
    static final class Out extends OnOsd {
        @Override
        SetIn change() {
            return new SetIn(id, false);
        }

        @Override
        String finish(CommandContext context, Admin admin) {
            return "osd." + id + " is out";
        }
    }

    @Command(name = "in", description = "Let an OSD receive data again.")
    static final class In extends OnOsd {
        @Override
        SetIn change() {
            return new SetIn(id, true);
        }

        @Override
        String finish(CommandContext context, Admin admin) {
            return "osd." + id + " is in";
        }
    }

    @Command(name = "reweight", description = "Change an OSD's share of the data.")
    static final class Weigh extends OnOsd {
        @Parameters(index = "1", paramLabel = "WEIGHT", description = "Its relative capacity; a new OSD has 1.")
        double weight;

        @Override
        void check() {
            super.check();
            weight = Weight.of(weight).value();
        }

        @Override
        Reweight change() {
            return new Reweight(id, weight);
        }

        @Override
        String finish(CommandContext context, Admin admin) {
            return "osd." + id + " weighs " + CrushCommands.shown(Weight.of(weight));
        }
    }

    @Command(name = "drain", description = "Mark an OSD out, and return when it holds nothing.")
    static final class Empty extends OnOsd {
        /** The time-out starts again whenever this changes. */
        private record Left(long pgs, long objects) {}

        @Override
        Drain change() {
            return new Drain(id);
        }

        @Override
        String finish(CommandContext context, Admin admin) {
            Left left = left(admin.status());
            try (Progress progress = context.out().progress("draining PGs", left.pgs)) {
                while (left.pgs > 0) {
                    Left before = left;
                    left = left(ClusterWaits.until(
                            admin,
                            new Deadline(context.timeout()),
                            "osd." + id + " is out, but still holds " + Text.count(left.pgs, "PG")
                                    + " and nothing moved",
                            status -> !left(status).equals(before)));
                    progress.step(Math.max(0, before.pgs - left.pgs));
                }
            }
            return "osd." + id + " holds nothing now";
        }

        private Left left(ClusterStatus status) {
            long pgs = status.pgs().stream()
                    .filter(pg -> pg.acting().contains(id) || pg.up().contains(id))
                    .count();
            return new Left(pgs, status.recovery().objectsLeft());
        }
    }

    @Command(name = "rm", description = "Remove a drained OSD for good. Refused if that would endanger data.")
    static final class Remove extends OnOsd {
        @Override
        RemoveOsd change() {
            return new RemoveOsd(id);
        }

        @Override
        String finish(CommandContext context, Admin admin) throws IOException {
            try (LocalCluster cluster = LocalCluster.open(context.cluster(), context.timeout())) {
                cluster.forget("osd." + id)
                        .ifPresent(dir ->
                                context.out().note("its directory is no longer used, and may be deleted: " + dir));
            }
            return "osd." + id + " is removed";
        }
    }
}

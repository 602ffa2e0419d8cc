package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import io.nacre.tools.status.AsciiDrawing;
import io.nacre.tools.status.ClusterOverview;
import io.nacre.tools.status.StatusSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "status", description = "Show the cluster's health, daemons and recovery.")
public final class StatusCommand extends AdminCommand {
    private static final int MAX_STRIPS = 6;

    @Mixin
    WatchOptions watch = new WatchOptions();

    @Override
    void check() {
        watch.check();
    }

    @Override
    void run(CommandContext context, Admin admin) {
        watch.show(context, () -> frame(admin.status()));
    }

    private WatchOptions.Frame frame(ClusterStatus status) {
        StatusSummary summary = StatusSummary.of(status);
        List<String> lines = lines(summary);
        if (watch.on) {
            for (ClusterOverview.Pool pool : ClusterOverview.of(status).pools()) {
                lines.add("");
                lines.addAll(AsciiDrawing.pool(pool, MAX_STRIPS));
            }
        }
        return new WatchOptions.Frame(summary, lines);
    }

    private static List<String> lines(StatusSummary status) {
        List<String> lines = new ArrayList<>();
        lines.add("health    " + Text.word(status.health()));
        status.problems().forEach(problem -> lines.add("          - " + problem));
        lines.add("epoch     " + status.epoch());
        lines.add("monitors  "
                + list(status.monitors().stream().map(monitor -> monitor.name() + " " + Text.word(monitor.state()))));
        lines.add("pgs       "
                + list(status.pgs().entrySet().stream().map(state -> state.getValue() + " " + state.getKey())));
        StatusSummary.Recovery recovery = status.recovery();
        if (recovery.objectsLeft() > 0 || recovery.bytesLeft() > 0) {
            lines.add("recovery  " + Text.count(recovery.objectsLeft(), "object") + " and "
                    + Text.bytes(recovery.bytesLeft()) + " left"
                    + (recovery.etaSeconds() == null ? "" : ", about " + recovery.etaSeconds() + " s"));
        }
        Table table = new Table("OSD", "STATE", ">PGS", ">USED", ">FREE", "");
        status.osds()
                .forEach(osd -> table.row(
                        "osd." + osd.id(),
                        (osd.up() ? "up" : "down") + (osd.in() ? ", in" : ", out"),
                        osd.pgs(),
                        used(osd.usage()),
                        free(osd.usage()),
                        osd.note()));
        lines.add("");
        lines.addAll(table.lines());
        return lines;
    }

    static @Nullable String used(@Nullable DiskUsage usage) {
        return usage == null ? null : usage.percent() + "%";
    }

    static @Nullable String free(@Nullable DiskUsage usage) {
        return usage == null ? null : Text.bytes(usage.availableBytes());
    }

    private static String list(Stream<String> items) {
        String joined = items.collect(Collectors.joining(", "));
        return joined.isEmpty() ? "none" : joined;
    }
}

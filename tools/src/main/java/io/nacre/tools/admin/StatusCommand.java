package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.tools.cli.Context;
import io.nacre.tools.cli.Table;
import io.nacre.tools.cli.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Show the cluster's health, daemons and recovery.")
public final class StatusCommand extends AdminCommand {
    record Monitor(String name, String address, ClusterStatus.MonitorState state) {}

    record Recovery(
            long objectsLeft, long bytesLeft, @Nullable Long etaSeconds) {}

    /** {@code pgs} counts the PGs in each state. */
    record Document(
            ClusterStatus.Health health,
            int epoch,
            @Nullable String leader,
            List<String> problems,
            List<Monitor> monitors,
            List<ClusterStatus.Osd> osds,
            Map<String, Integer> pgs,
            Recovery recovery) {}

    @Override
    void run(Context context, Admin admin) {
        Document document = document(admin.status());
        context.out().result(document, lines(document));
    }

    static Document document(ClusterStatus status) {
        Map<String, Integer> states = new TreeMap<>();
        status.pgs().forEach(pg -> states.merge(pg.state(), 1, Integer::sum));
        ClusterStatus.Recovery recovery = status.recovery();
        return new Document(
                status.health(),
                status.epoch(),
                status.leader(),
                status.problems(),
                status.monitors().stream()
                        .map(monitor ->
                                new Monitor(monitor.name(), monitor.address().toString(), monitor.state()))
                        .toList(),
                status.osds(),
                states,
                new Recovery(
                        recovery.objectsLeft(),
                        recovery.bytesLeft(),
                        recovery.etaSeconds() < 0 ? null : recovery.etaSeconds()));
    }

    private static List<String> lines(Document status) {
        List<String> lines = new ArrayList<>();
        lines.add("health    " + Text.word(status.health()));
        status.problems().forEach(problem -> lines.add("          - " + problem));
        lines.add("epoch     " + status.epoch());
        lines.add("monitors  "
                + list(status.monitors().stream().map(monitor -> monitor.name() + " " + Text.word(monitor.state()))));
        lines.add("pgs       "
                + list(status.pgs().entrySet().stream().map(state -> state.getValue() + " " + state.getKey())));
        Recovery recovery = status.recovery();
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

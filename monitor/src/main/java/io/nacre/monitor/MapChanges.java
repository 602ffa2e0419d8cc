package io.nacre.monitor;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Describes for the log what a committed map has changed. Changed PGs are only counted, since their primaries log the
 * details.
 */
final class MapChanges {
    private MapChanges() {}

    static List<String> between(ClusterMap old, ClusterMap map) {
        List<String> lines = new ArrayList<>();
        if (!old.monitors().equals(map.monitors())) {
            lines.add("the monitors are "
                    + map.monitors().stream()
                            .map(each -> each.name() + " at " + each.address())
                            .toList());
        }
        for (OsdInfo osd : map.osds()) {
            OsdInfo before = old.osd(osd.id());
            if (before == null || !osd.equals(before.advanced(osd.counter()))) {
                lines.add("osd." + osd.id() + " is " + (osd.up() ? "up" : "down") + (osd.in() ? ", in, " : ", out, ")
                        + osd.fullness().name().toLowerCase(Locale.ROOT).replace('_', '-')
                        + (osd.up() && osd.wentBack() ? ", on a store that went back in time" : "")
                        + (osd.note().isEmpty() ? "" : ": " + osd.note()));
            }
        }
        old.osds().stream()
                .filter(osd -> map.osd(osd.id()) == null)
                .forEach(osd -> lines.add("osd." + osd.id() + " is removed"));
        if (!Arrays.equals(old.topology(), map.topology())) {
            lines.add("the topology has changed");
        }
        map.pools().forEach(pool -> describe(old, pool, lines));
        old.pools().stream()
                .filter(pool -> map.pool(pool.id()) == null)
                .forEach(pool -> lines.add("pool " + pool.name() + " is removed"));
        for (Setting setting : Setting.values()) {
            if (old.get(setting) != map.get(setting)) {
                lines.add(setting.key() + " is " + setting.kind().format(map.get(setting)));
            }
        }
        return lines;
    }

    private static void describe(ClusterMap old, Pool pool, List<String> lines) {
        String name = "pool " + pool.name();
        Pool before = old.pool(pool.id());
        if (before == null || !before.settings().equals(pool.settings())) {
            lines.add(name + (before == null ? " is created with " : " now has ") + pool.settings());
        }
        if (before == null) {
            return;
        }
        if (pool.reshaping() && !before.reshape().equals(pool.reshape())) {
            lines.add(name + " is on its way to " + pool.reshape().targetPgs() + " PGs"
                    + (pool.reshape().quiescing() ? ", and pauses for a merge" : ""));
        }
        if (before.pgs().size() == pool.pgs().size()) {
            long moved = IntStream.range(0, pool.pgs().size())
                    .filter(i ->
                            before.pgs().get(i).interval() != pool.pgs().get(i).interval())
                    .count();
            if (moved > 0) {
                lines.add(name + " has a new interval in " + moved + " of its PGs");
            }
        }
    }
}

package io.nacre.simulation;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.store.LogEntry;
import io.nacre.osd.store.ObjectChange;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.object.Version;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Rules 8 and 9. Breaking either harms data only together with a rare fault, so they are checked in the messages. */
final class MessageChecks {
    private record Upload(String name, Version id) {}

    private final MapHistory maps;

    /** The write that last staged chunks of each upload. */
    private final Map<Upload, Version> lastStaged = new HashMap<>();

    MessageChecks(MapHistory maps) {
        this.maps = maps;
    }

    void observe(Delivery delivery) {
        if (delivery.message() instanceof StrayQuery query) {
            checkStray(query);
        } else if (delivery.message() instanceof ToFollower message
                && message.body() instanceof PrimaryMessage.Repop repop) {
            checkUpload(repop);
        } else if (delivery.message() instanceof ToPrimary message
                && message.body() instanceof FollowerMessage.Refused refused
                && refused.reason().contains("staged chunks are here")
                && !maps.expectsUnnoticedRestore) {
            throw new Violation(
                    "every member has an upload's chunks at its commit", delivery.from() + ": " + refused.reason());
        }
    }

    private void checkStray(StrayQuery query) {
        ClusterMap map = maps.atEpoch(query.interval());
        PgState pg = map == null ? null : map.pg(query.pg());
        if (pg != null && !pg.acting().containsAll(pg.up())) {
            throw new Violation(
                    "a stray stays until the up set acts", "osd." + query.osd() + " gives up its copy of " + pg);
        }
    }

    private void checkUpload(PrimaryMessage.Repop repop) {
        if (repop.change() instanceof ObjectChange.Stage stage
                && !stage.chunks().isEmpty()) {
            LogEntry entry = LogEntry.decode(repop.entry());
            lastStaged.merge(
                    new Upload(entry.name().text(), stage.chunks().get(0).stamp()),
                    entry.version(),
                    BinaryOperator.maxBy(Comparator.naturalOrder()));
        } else if (repop.change() instanceof ObjectChange.Large large && large.staged() != null) {
            Version staged = lastStaged.get(new Upload(
                    LogEntry.decode(repop.entry()).name().text(), large.staged().stamp()));
            if (staged != null && staged.compareTo(repop.acknowledged()) > 0) {
                throw new Violation(
                        "an upload commits after its chunks are synced",
                        "write " + staged + " is not acknowledged yet");
            }
        }
    }
}

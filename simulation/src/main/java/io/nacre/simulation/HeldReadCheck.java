package io.nacre.simulation;

import io.nacre.fakes.SimWorld;
import io.nacre.osd.OsdNode;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks that a read keeps its version for as long as it asks the same primary, in the same interval, in time. */
final class HeldReadCheck {
    private record Id(String client, long number) {}

    /** Two sends get equal places if one process took both in one interval. */
    private record Place(long process, int interval) {}

    private record Sent(ReadOp.Get get, ReadOp.Hold hold, String osd, Place place, long atNs) {}

    private record Begun(Place place, Version version, long atNs) {}

    private final SimWorld world;
    private final List<SimDaemon> osds;
    private final Coverage coverage;
    private final Map<Id, Sent> requests = new HashMap<>();
    private final Map<Id, Begun> reads = new HashMap<>();
    private final Map<String, Version> newestSeen = new HashMap<>();
    private final Map<Id, String> writes = new HashMap<>();

    HeldReadCheck(SimWorld world, List<SimDaemon> osds, Coverage coverage) {
        this.world = world;
        this.osds = osds;
        this.coverage = coverage;
    }

    void observe(Delivery delivery) {
        if (delivery.message() instanceof Request.Read read) {
            onRead(delivery, read);
        } else if (delivery.message() instanceof Request.Write write) {
            writes.put(new Id(delivery.from(), write.id().sequence()), write.name());
        } else if (delivery.message() instanceof Reply reply) {
            var id = new Id(delivery.to(), reply.sequence());
            String written = writes.remove(id);
            Sent sent = requests.remove(id);
            if (sent != null && sent.osd.equals(delivery.from())) {
                onAnswer(new Id(delivery.to(), sent.hold.read()), sent, reply.outcome());
            } else if (written != null
                    && reply.outcome() instanceof Outcome.Written done
                    && done.result().size() > 0) {
                newestSeen.put(written, done.result().version());
            }
        }
    }

    private void onRead(Delivery delivery, Request.Read read) {
        if (read.op() instanceof ReadOp.Release release) {
            reads.remove(new Id(delivery.from(), release.read()));
        } else if (read.op() instanceof ReadOp.Get get
                && get.hold() != null
                && world.process(delivery.to()).node() instanceof OsdNode osd) {
            var place = new Place(osd.nonce(), read.interval());
            // The reply to a request that was sent twice may be to either send.
            requests.merge(
                    new Id(delivery.from(), read.id().sequence()),
                    new Sent(get, get.hold(), delivery.to(), place, world.nowNs()),
                    (first, again) -> new Sent(get, first.hold, "", place, first.atNs));
        }
    }

    private void onAnswer(Id read, Sent sent, Outcome outcome) {
        Begun begun = reads.get(read);
        if (outcome instanceof Outcome.Found found && !sent.hold.resumes()) {
            reads.put(read, new Begun(sent.place, found.version(), sent.atNs));
        } else if (begun == null || !begun.version.equals(sent.get.ifVersion())) {
            return;
        } else if (outcome instanceof Outcome.Found) {
            if (newestSeen.getOrDefault(sent.get.name(), Version.ZERO).compareTo(begun.version) > 0) {
                coverage.count("read: resumed after a later write");
            }
        } else if (outcome instanceof Outcome.Failed failed
                && (failed.status() == Status.CONFLICT || failed.status() == Status.NOT_FOUND)
                && sent.place.equals(begun.place)
                && world.nowNs() - begun.atNs < ReadOp.Hold.IDLE_NANOS / 2
                && osds.stream().noneMatch(osd -> osd.rotten && osd.name().equals(sent.osd))) {
            throw new Violation(
                    "a read finishes with its version",
                    "%s lost version %s of '%s' for %s"
                            .formatted(sent.osd, begun.version, sent.get.name(), read.client));
        }
    }
}

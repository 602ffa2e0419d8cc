package io.nacre.client.internal.node;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Lineage;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Subscription;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** One node that plays the monitor and every OSD, and answers as a test tells it to. */
public final class ScriptedCluster implements Node {
    public static final long ID = 7;

    /** A request and where it came from. */
    public record Received(Connection connection, Request request) {
        public void reply(long committed, Outcome outcome) {
            connection.send(new Reply(request.id().sequence(), committed, outcome));
        }
    }

    public final List<Received> received = new ArrayList<>();
    /** Gives the reply to a request, or null to leave that to the test. */
    public volatile Function<Request, Outcome> script = request -> null;

    public ClusterMap map;
    public boolean quorum = true;

    private final List<Connection> subscribers = new ArrayList<>();

    /** A map with the pool "p" of one PG on OSDs 0 and 1. */
    public static ClusterMap map(Address address, int epoch, boolean replicaUp, String pool) {
        return new ClusterMap(
                ID,
                epoch,
                Lineage.EMPTY,
                0,
                List.of(),
                List.of(
                        new OsdInfo(0, address, 1, 1, 1, true, true, false, ""),
                        new OsdInfo(1, address, 2, 2, 1, replicaUp, true, false, "")),
                List.of(new Pool(
                        1,
                        pool,
                        1,
                        PoolSettings.DEFAULTS.with("pgs", "1"),
                        Reshape.none(1),
                        List.of(new PgState(epoch, List.of(0, 1), List.of(0, 1), 1, 0)))),
                new byte[0],
                List.of());
    }

    public void publish(ClusterMap next) {
        map = next;
        subscribers.forEach(subscriber -> subscriber.send(new Subscription.FullMap(map)));
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        if (message instanceof Subscription.Subscribe) {
            subscribers.add(connection);
            connection.send(new Subscription.FullMap(map));
            connection.send(new Subscription.Announcement(ID, 1, null, List.of()));
        } else if (message instanceof Subscription.Ask ask) {
            connection.send(new Subscription.Answered(
                    ask.id(),
                    new ClusterStatus(
                            ClusterStatus.Health.OK,
                            map.epoch(),
                            quorum ? "mon.0" : null,
                            true,
                            List.of(),
                            List.of(),
                            List.of(),
                            new ClusterStatus.Recovery(0, 0, -1),
                            List.of(),
                            List.of())));
        } else if (message instanceof Admission.Ask) {
            connection.send(new Admission.Turn(0));
        } else if (message instanceof Request request) {
            received.add(new Received(connection, request));
            Outcome outcome = script.apply(request);
            if (outcome != null) {
                new Received(connection, request).reply(0, outcome);
            }
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {}

    @Override
    public int doWork() {
        return 0;
    }

    public static Outcome written(Status status, byte[] object) {
        return new Outcome.Written(new WriteResult(status, new Version(1, 1), object.length, Checksums.of(object)));
    }

    /** What an OSD that holds this version of an object says to a get. */
    public static Outcome serve(ReadOp.Get get, int counter, byte[] object) {
        var version = new Version(1, counter);
        if (get.ifVersion() != null && !get.ifVersion().equals(version)) {
            return new Outcome.Failed(Status.CONFLICT);
        }
        byte[] part = Arrays.copyOfRange(
                object, (int) get.offset(), (int) Math.min(object.length, get.offset() + get.length()));
        return new Outcome.Found(
                version,
                object.length,
                Checksums.of(object),
                new byte[0],
                SystemMetadata.NONE,
                Payload.of(part),
                Checksums.of(part));
    }
}

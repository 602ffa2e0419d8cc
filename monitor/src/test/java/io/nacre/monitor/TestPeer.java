package io.nacre.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.OsdInfo;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.protocol.monitor.FromOsd;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A client of the monitors. Given an OSD's id it also boots and sends heartbeats, and calls all that it leads active. */
final class TestPeer implements Node {
    final MonitorSession session;
    boolean pauses = true;
    private final Env env;
    private final int osd;
    private final Address address;
    private final long store;
    private final long nonce;
    private long beatNs;
    private int generation;
    private int epoch;

    TestPeer(
            Env env,
            long clusterId,
            List<Address> seeds,
            Consumer<ClusterMap> onMap,
            int osd,
            Address address,
            long store) {
        this.env = env;
        this.osd = osd;
        this.address = address;
        this.store = store;
        this.nonce = env.random().nextLong();
        this.session = new MonitorSession(env, clusterId, seeds, map -> {
            assertThat(map.epoch()).isGreaterThan(epoch);
            epoch = map.epoch();
            onMap.accept(map);
            generation = 0;
        });
    }

    long nonce() {
        return nonce;
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        session.onMessage(connection, message);
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        session.onClosed(connection, reason);
    }

    @Override
    public int doWork() {
        session.doWork();
        ClusterMap map = session.map();
        long nowNs = env.clock().nanoTime();
        if (osd >= 0 && map != null && (generation != session.generation() || nowNs - beatNs > 500_000_000)) {
            generation = session.generation();
            beatNs = nowNs;
            session.send(new FromOsd.StoredMap(osd, map.position(), 0));
            OsdInfo me = map.osd(osd);
            session.send(
                    me != null && me.up() && me.nonce() == nonce
                            ? new FromOsd.Heartbeat(osd, nonce, 0, new DiskUsage(0, 1, Fullness.ROOMY), reports(map))
                            : new FromOsd.Boot(
                                    osd,
                                    store,
                                    nonce,
                                    me == null ? 0 : me.boot(),
                                    address,
                                    "host" + osd,
                                    1,
                                    "",
                                    me == null ? List.of() : List.of(me.progress())));
        }
        return 0;
    }

    private List<PgReport> reports(ClusterMap map) {
        List<PgReport> reports = new ArrayList<>();
        for (Pool pool : map.pools()) {
            for (int i = 0; i < pool.pgs().size(); i++) {
                PgState pg = pool.pgs().get(i);
                if (pg.primary() == osd) {
                    reports.add(new PgReport(
                            pool.pg(i),
                            pg.interval(),
                            pool.reshape().quiescing() && pauses ? PgReport.Phase.QUIET : PgReport.Phase.ACTIVE,
                            List.of(),
                            0,
                            0,
                            0,
                            0,
                            PgState.NO_OSD,
                            0,
                            0,
                            null,
                            ScrubStamp.NEVER,
                            0,
                            false,
                            ""));
                }
            }
        }
        return reports;
    }
}

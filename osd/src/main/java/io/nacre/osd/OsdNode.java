package io.nacre.osd;

import io.nacre.osd.context.ClientMemory;
import io.nacre.osd.context.OsdContext;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.OsdCounters.Count;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.context.Reservations;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.context.Throttle;
import io.nacre.osd.delta.IndexedPieces;
import io.nacre.osd.delta.PieceIndexer;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.peer.PeerSchema;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.StrayReleased;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.replication.Pg;
import io.nacre.osd.report.AuditOutbox;
import io.nacre.osd.store.OsdStore;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.audit.AuditRequest;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.MapSurvey;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.Reply;
import io.nacre.protocol.object.Request;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.PieceIndex;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An OSD's logic: it hands each message to the PG that it concerns. */
public final class OsdNode implements Node {
    public static final Schema SCHEMA = Protocol.SCHEMA.plus(PeerSchema.SCHEMA);

    private static final Logger LOG = LoggerFactory.getLogger(OsdNode.class);

    private record EarlyQuery(Connection connection, ToFollower message) {}

    private final KeyValueStore kv;
    private final MonitorSession session;
    private final long storeId;
    private final long nonce;
    private final MapFollower maps;
    private final ProgressRecorder progress;
    private final ImpairmentDetector impairment;
    private final MonitorRegistration registration;
    private final OsdContext osd;
    private final PgTable pgs;
    private final PieceIndexer indexer;
    private final AuditOutbox hashReports;

    /** The latest query for each PG from a primary whose map is ahead of this OSD's. */
    private final Map<PgId, EarlyQuery> early = new TreeMap<>();

    private int epoch;
    private boolean up;
    private boolean congested;

    public OsdNode(Env env, KeyValueStore kv, PieceIndex pieceIndex, OsdConfig config) {
        this.kv = kv;
        var pgStore = new CountingStore(kv);
        long process = env.random().nextLong();
        this.nonce = process;
        this.storeId = new OsdStore(kv).claim(config.clusterId(), config.id(), env.random());
        this.maps = new MapFollower(kv, map -> map.isUp(config.id(), process), this::onMap);
        this.session = new MonitorSession(env, config.clusterId(), config.monitors(), maps::offer);
        this.progress = new ProgressRecorder(kv, nonce, pgStore::batches, this::reportSoon);
        this.impairment = new ImpairmentDetector(env.clock().nanoTime());
        this.registration = new MonitorRegistration(config, session, storeId, nonce, maps, progress, impairment);
        this.hashReports = new AuditOutbox(config.id(), session::send);
        var pieces = new IndexedPieces(new OsdStore(kv), pieceIndex);
        this.indexer = new PieceIndexer(pieces, env.clock().nanoTime());
        this.osd = new OsdContext(
                config.id(),
                env.clock(),
                config.limits(),
                new OsdConnections(env),
                new RecoveryBudget(env.clock(), this::wake),
                new SpaceMonitor(kv, config.id(), config.limits().windowBytes()),
                new Throttle(env.clock()),
                new Reservations(this::wake),
                new ClientMemory(),
                pieces,
                new OsdCounters(),
                session::send,
                hashReports,
                registration::hurry,
                () -> registration.stepOut(env.clock().nanoTime()),
                this::wake);
        this.pgs = new PgTable(osd, new OsdStore(pgStore));
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        if (message instanceof Request request) {
            osd.activity().add(request instanceof Request.Write ? Count.WRITES : Count.READS, 1);
            Pg pg = pgs.wake(request.pg());
            // A stopping primary takes no more writes, or it would stay ahead of the member that is to take over.
            if (pg == null || registration.isStopping() || !pg.onRequest(connection, request)) {
                osd.activity().add(Count.MISDIRECTED, 1);
                String reason = "osd.%d does not lead PG %s in interval %d"
                        .formatted(osd.id(), request.pg(), request.interval());
                connection.send(new Reply(request.id().sequence(), 0, new Outcome.Retry(false, reason)));
            }
        } else if (message instanceof ToFollower order && connection.role() == Role.DAEMON) {
            osd.activity().add(Count.REPOPS, order.body() instanceof PrimaryMessage.Repop ? 1 : 0);
            onOrder(connection, order);
        } else if (message instanceof ToPrimary response && connection.role() == Role.DAEMON) {
            osd.peers().onHeard(connection);
            Pg pg = pgs.wake(response.pg());
            if (pg != null) {
                pg.onResponse(response, bytes);
            }
        } else if (message instanceof AuditRequest audit && connection.role() == Role.DAEMON) {
            AuditDispatcher.dispatch(audit, pgs, hashReports);
        } else if (connection.role() != Role.DAEMON) {
            connection.close();
        } else if (message instanceof StrayQuery query) {
            Pg pg = pgs.wake(query.pg());
            if (pg != null) {
                pg.onStrayQuery(connection, query);
            }
        } else if (message instanceof StrayReleased released) {
            osd.peers().onHeard(connection);
            pgs.onReleased(released);
        } else if (message instanceof MapSurvey.Ask ask) {
            answer(connection, ask);
        } else {
            session.onMessage(connection, message);
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        if (!session.onClosed(connection, reason) && osd.peers().onClosed(connection, reason)) {
            pgs.wakeAll();
        }
    }

    @Override
    public int doWork() {
        long now = osd.now();
        if (osd.space().advance()) {
            pgs.wakeAll();
            registration.hurry();
        }
        boolean wasCongested = congested;
        congested = kv.congested();
        if (wasCongested && !congested) {
            pgs.wakeAll(); // They may be holding answers back.
        }
        int work = session.doWork() + pgs.advance(now);
        progress.advance(now);
        int synced = kv.poll();
        impairment.advance(now, synced == 0 && progress.isSyncing());
        work += synced;
        if (work == 0 && recoverySlots() == 0) {
            indexer.advance(now);
        }
        hashReports.flush();
        registration.advance(now, pgs::reports, osd.space());
        return work;
    }

    /** The random identity under which the map shows this process. */
    public long nonce() {
        return nonce;
    }

    /** Takes what keeps the OSD from working, where only its process can see that, or empty once it has passed. */
    public void onTrouble(Optional<String> cause) {
        impairment.onTrouble(cause);
    }

    /** The recovery slots that are held or waited for, as a source or a target. */
    public int recoverySlots() {
        return osd.pace().sources().claims() + osd.pace().targets().claims();
    }

    public OsdCounters activity() {
        return osd.activity();
    }

    /** The epoch of the latest map, or 0 before the first. */
    public int epoch() {
        return epoch;
    }

    /** Whether the latest map shows this process up. */
    public boolean isUp() {
        return up;
    }

    /** How many PGs have a copy here. */
    public int copies() {
        return pgs.size();
    }

    /** One for each PG that this OSD leads. */
    public List<PgReport> reports() {
        return pgs.reports();
    }

    /** Hands the OSD's PGs over and has it marked down. {@code onLeft} runs within 2 s, when the process may end. */
    public void stop(Runnable onLeft) {
        registration.stop(osd.now(), onLeft);
    }

    private void reportSoon() {
        registration.hurry();
    }

    /** The promise and the map are durable before the monitor builds on them (rule 14). */
    private void answer(Connection monitor, MapSurvey.Ask ask) {
        maps.promise(ask.generation());
        var reply = new MapSurvey.Reply(
                osd.id(),
                storeId,
                progress.boots(),
                maps.generation(),
                new OsdStore(kv).newestInterval(),
                maps.stored());
        kv.sync(() -> monitor.send(reply));
    }

    private void wake(PgId pg) {
        pgs.wake(pg);
    }

    private void onOrder(Connection connection, ToFollower order) {
        // Any daemon can pass the handshake, and this one's answers would count as the other's.
        if (order.body() instanceof PrimaryMessage.Query query && query.osd() != osd.id()) {
            LOG.warn("{} wants osd.{} but reached this OSD; check that one's address", connection, query.osd());
            connection.close();
            return;
        }
        if (order.interval() > epoch) {
            EarlyQuery parked = early.get(order.pg());
            if (parked == null
                    || order.interval() > parked.message.interval()
                    || (order.interval() == parked.message.interval()
                            && order.sessionId() > parked.message.sessionId())) {
                early.put(order.pg(), new EarlyQuery(connection, order));
            }
            return;
        }
        Pg pg = pgs.wake(order.pg());
        if (pg != null) {
            pg.onOrder(connection, order);
        }
    }

    private void onMap(ClusterMap map) {
        epoch = map.epoch();
        progress.onMap(map, osd.id(), osd.now());
        if (up != map.isUp(osd.id(), nonce)) {
            up = !up;
            LOG.info("epoch {} shows this OSD {}", epoch, up ? "up" : "down");
            registration.hurry();
        }
        osd.peers().onMap(map);
        osd.pace().onMap(map);
        indexer.onMap(map);
        osd.space().onMap(map);
        osd.scrubThrottle().setRate(map.get(Setting.SCRUB_RATE));
        if (up) {
            pgs.onMap(map);
        } else {
            pgs.standDown();
        }
        List<EarlyQuery> parked = List.copyOf(early.values());
        early.clear();
        parked.forEach(query -> onOrder(query.connection, query.message));
    }
}

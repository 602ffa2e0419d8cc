package io.nacre.osd;

import io.nacre.osd.admission.ClientGate;
import io.nacre.osd.context.BlockedPgs;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.OsdCounters.Count;
import io.nacre.osd.context.OsdLimits;
import io.nacre.osd.context.RecoveryBudget;
import io.nacre.osd.context.SpaceMonitor;
import io.nacre.osd.delta.IndexedPieces;
import io.nacre.osd.delta.PieceIndexer;
import io.nacre.osd.peer.OsdConnections;
import io.nacre.osd.peer.PeerSchema;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.StrayQuery;
import io.nacre.osd.peer.StrayReleased;
import io.nacre.osd.peer.ToFollower;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.recovery.RecoveryFactory;
import io.nacre.osd.replication.Pg;
import io.nacre.osd.replication.PgFactory;
import io.nacre.osd.report.AuditOutbox;
import io.nacre.osd.report.AuditReporter;
import io.nacre.osd.scrub.ScrubFactory;
import io.nacre.osd.store.ChunkEraser;
import io.nacre.osd.store.OsdStore;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.Protocol;
import io.nacre.protocol.audit.AuditRequest;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.MapSurvey;
import io.nacre.protocol.monitor.MonitorSession;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Request;
import io.nacre.storage.PieceIndex;
import io.nacre.storage.extent.ExtentStore;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Env;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An OSD's logic: it hands each message to the PG that it concerns. */
public final class OsdNode implements Node {
    public static final Schema SCHEMA = Protocol.SCHEMA.plus(PeerSchema.SCHEMA);

    private static final Logger LOG = LoggerFactory.getLogger(OsdNode.class);

    private final int id;
    private final Clock clock;
    private final ExtentStore kv;
    private final MonitorSession session;
    private final long storeId;
    private final long nonce;
    private final MapFollower maps;
    private final ProgressRecorder progress;
    private final ImpairmentDetector impairment;
    private final MonitorRegistration registration;
    private final OsdConnections connections;
    private final RecoveryBudget recoveryBudget;
    private final SpaceMonitor space;
    private final ScrubFactory scrubs;
    private final OsdCounters counters = new OsdCounters();
    private final PgTable pgs;
    private final ChunkEraser eraser;
    private final BlockedPgs blocked = new BlockedPgs();
    private final ClientGate clients;
    private final TornCopyCheck tornCheck;
    private final PieceIndexer indexer;
    private final AuditOutbox auditOutbox;

    private final EarlyQueries early = new EarlyQueries();

    private int epoch;
    private boolean up;
    private boolean congested;

    public OsdNode(Env env, ExtentStore kv, PieceIndex pieceIndex, OsdConfig config) {
        this.id = config.id();
        this.clock = env.clock();
        this.kv = kv;
        OsdLimits limits = config.limits();
        var pgStore = new CountingStore(kv);
        long process = env.random().nextLong();
        this.nonce = process;
        this.storeId = new OsdStore(kv).claim(config.clusterId(), id, env.random());
        this.maps = new MapFollower(kv, map -> map.isUp(id, process), this::onMap);
        this.session = new MonitorSession(env, config.clusterId(), config.monitors(), maps::offer);
        this.progress = new ProgressRecorder(kv, nonce, pgStore::batches, this::reportSoon);
        this.impairment = new ImpairmentDetector(clock.nanoTime());
        this.registration = new MonitorRegistration(clock, config, session, storeId, nonce, maps, progress, impairment);
        this.auditOutbox = new AuditOutbox(id, session::send);
        var pieces = new IndexedPieces(new OsdStore(kv), pieceIndex);
        this.indexer = new PieceIndexer(pieces, clock.nanoTime());
        this.connections = new OsdConnections(env);
        this.recoveryBudget = new RecoveryBudget(clock, this::wake);
        this.space = new SpaceMonitor(kv, id, limits.windowBytes());
        this.scrubs = new ScrubFactory(clock, limits, registration, this::wake);
        var recoveries = new RecoveryFactory(clock, limits, recoveryBudget, connections, space, pieces, this::wake);
        var audits = new AuditReporter(auditOutbox, limits.sliceObjects());
        var factory = new PgFactory(
                id,
                clock,
                limits,
                connections,
                registration,
                space,
                recoveryBudget,
                counters,
                audits,
                recoveries,
                scrubs,
                blocked,
                this::wake);
        var copies = new OsdStore(pgStore, limits.erasing());
        this.eraser = copies.eraser();
        List<PgStore> opened = copies.open();
        this.pgs = new PgTable(id, clock, limits, copies, opened, factory, new StrayCopies(id, connections));
        this.tornCheck = new TornCopyCheck(kv, opened, limits.sliceObjects());
        this.clients = new ClientGate(clock, new RequestRouter(id, pgs, registration, counters), limits.clientBytes());
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        if (message instanceof Request request) {
            clients.onRequest(connection, request, bytes);
        } else if (message instanceof Admission admission) {
            clients.onAdmission(connection, admission);
        } else if (message instanceof ToFollower toFollower && connection.role() == Role.DAEMON) {
            counters.add(Count.REPOPS, toFollower.body() instanceof PrimaryMessage.Repop ? 1 : 0);
            connection.favour(); // Replication must not wait behind slow clients. A role cannot tell them apart.
            onToFollower(connection, toFollower);
        } else if (message instanceof ToPrimary toPrimary && connection.role() == Role.DAEMON) {
            connections.onHeard(connection);
            Pg pg = pgs.wake(toPrimary.pg());
            if (pg != null) {
                pg.onMessage(toPrimary, bytes);
            }
        } else if (message instanceof AuditRequest audit && connection.role() == Role.DAEMON) {
            AuditDispatcher.dispatch(audit, pgs, auditOutbox);
        } else if (connection.role() != Role.DAEMON) {
            clients.close(
                    connection, "only daemons may send " + message.getClass().getSimpleName());
        } else if (message instanceof StrayQuery query) {
            Pg pg = pgs.wake(query.pg());
            if (pg != null) {
                pg.onStrayQuery(connection, query);
            }
        } else if (message instanceof StrayReleased released) {
            connections.onHeard(connection);
            pgs.onReleased(released);
        } else if (message instanceof MapSurvey.Ask ask) {
            answer(connection, ask);
        } else {
            session.onMessage(connection, message);
        }
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        clients.onClosed(connection);
        if (!session.onClosed(connection, reason) && connections.onClosed(connection, reason)) {
            pgs.wakeAll();
        }
    }

    @Override
    public int doWork() {
        long now = clock.nanoTime();
        if (space.advance()) {
            pgs.wakeAll();
            registration.reportSoon();
        }
        boolean wasCongested = congested;
        congested = kv.congested();
        if (wasCongested && !congested) {
            pgs.wakeAll(); // Followers delay their acknowledgements while the store is congested.
        }
        blocked.drain(this::wake);
        clients.admitReads(now);
        int work = eraser.advance(clock, space.room().fullness()) + session.doWork() + pgs.advance(now);
        work += tornCheck.advance();
        impairment.onPreparing(tornCheck.obstacle());
        progress.advance(now);
        long syncs = kv.syncsFinished();
        work += kv.poll() + clients.endCycle(now);
        impairment.advance(now, kv.syncsFinished() == syncs && progress.isSyncing());
        if (work == 0 && recoverySlots() == 0) {
            indexer.advance(now);
        }
        auditOutbox.flush();
        registration.advance(now, pgs::reports, space);
        return work;
    }

    /** The random identity under which the map shows this process. */
    public long nonce() {
        return nonce;
    }

    /** Reports a fault that only the process around this logic can detect. An empty cause clears it. */
    public void onTrouble(Optional<String> cause) {
        impairment.onTrouble(cause);
    }

    /** The recovery slots that are held or waited for, as a source or a target. */
    public int recoverySlots() {
        return recoveryBudget.sources().claims() + recoveryBudget.targets().claims();
    }

    public OsdCounters counters() {
        return counters;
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
        registration.stop(clock.nanoTime(), onLeft);
    }

    private void reportSoon() {
        registration.reportSoon();
    }

    /** The promise and the map are durable before the monitor builds on them (rule 14). */
    private void answer(Connection monitor, MapSurvey.Ask ask) {
        maps.promise(ask.generation());
        var reply = new MapSurvey.Reply(
                id, storeId, progress.boots(), maps.generation(), new OsdStore(kv).newestInterval(), maps.stored());
        kv.sync(() -> monitor.send(reply));
    }

    private void wake(PgId pg) {
        pgs.wake(pg);
    }

    private void onToFollower(Connection connection, ToFollower toFollower) {
        // Any daemon can pass the handshake. Without this check, this OSD's answers would count as the other's (rule
        // 1).
        if (toFollower.body() instanceof PrimaryMessage.Query query && query.osd() != id) {
            LOG.warn("{} wants osd.{} but reached this OSD; check that one's address", connection, query.osd());
            connection.close();
            return;
        }
        if (toFollower.interval() > epoch) {
            early.add(connection, toFollower);
            return;
        }
        Pg pg = pgs.wake(toFollower.pg());
        if (pg != null) {
            pg.onMessage(connection, toFollower);
        }
    }

    private void onMap(ClusterMap map) {
        epoch = map.epoch();
        progress.onMap(map, id, clock.nanoTime());
        if (up != map.isUp(id, nonce)) {
            up = !up;
            LOG.info("epoch {} shows this OSD {}", epoch, up ? "up" : "down");
            registration.reportSoon();
        }
        connections.onMap(map);
        recoveryBudget.onMap(map);
        indexer.onMap(map);
        space.onMap(map);
        scrubs.onMap(map);
        if (up) {
            pgs.onMap(map);
        } else {
            pgs.standDown();
        }
        early.drain(this::onToFollower);
    }
}

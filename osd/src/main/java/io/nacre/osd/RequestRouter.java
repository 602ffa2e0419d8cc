package io.nacre.osd;

import io.nacre.osd.admission.OpenRequest;
import io.nacre.osd.admission.RequestServer;
import io.nacre.osd.context.OsdCounters;
import io.nacre.osd.context.OsdCounters.Count;
import io.nacre.osd.replication.Pg;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Request;
import org.jspecify.annotations.Nullable;

/** Hands each admitted request to the primary of its PG. */
final class RequestRouter implements RequestServer {
    private final int self;
    private final PgTable pgs;
    private final MonitorRegistration registration;
    private final OsdCounters counters;

    RequestRouter(int self, PgTable pgs, MonitorRegistration registration, OsdCounters counters) {
        this.self = self;
        this.pgs = pgs;
        this.registration = registration;
        this.counters = counters;
    }

    @Override
    public void serve(OpenRequest open, Request request) {
        counters.add(request instanceof Request.Write ? Count.WRITES : Count.READS, 1);
        Pg pg = find(request.pg());
        if (pg == null || !pg.onRequest(open, request)) {
            counters.add(Count.MISDIRECTED, 1);
            open.turnAway(notLeading(request.pg(), request.interval()));
        }
    }

    @Override
    public Admission answer(Admission.Ask ask) {
        Pg pg = find(ask.pg());
        Admission answer = pg == null ? null : pg.answer(ask);
        return answer == null ? new Admission.Declined(notLeading(ask.pg(), ask.interval())) : answer;
    }

    @Override
    public int replyBytes(Request.Read read) {
        Pg pg = find(read.pg());
        return pg == null ? 0 : pg.replyBytes(read.op());
    }

    /** A stopping primary takes no more writes, or it would stay ahead of the member that is to take over. */
    private @Nullable Pg find(PgId id) {
        return registration.isStopping() ? null : pgs.wake(id);
    }

    private String notLeading(PgId pg, int interval) {
        return "osd.%d does not lead PG %s in interval %d".formatted(self, pg, interval);
    }
}

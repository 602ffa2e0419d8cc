package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.ScrubFault;
import io.nacre.protocol.object.Status;
import io.nacre.tools.cli.ExitCode;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** Has each PG of a pool scrubbed, a few at a time. Only a PG that does not serve runs into the time-out. */
final class PoolScrub {
    private static final int PGS_AT_ONCE = 4;
    private static final long MIN_PAUSE_NANOS = 2_000_000;
    private static final long MAX_PAUSE_NANOS = 200_000_000;

    private record Running(PgId pg, ReadOp.Scrub request) {}

    private final Admin admin;
    private final String poolName;
    private final boolean deep;
    private final boolean repair;
    private final SecureRandom tokens = new SecureRandom();
    private final List<ScrubFault> faults = new ArrayList<>();
    private long objects;
    private boolean complete;

    PoolScrub(Admin admin, String poolName, boolean deep, boolean repair) {
        this.admin = admin;
        this.poolName = poolName;
        this.deep = deep;
        this.repair = repair;
    }

    ScrubCommand.Document run(Output out) {
        while (true) {
            Pool pool = admin.pool(poolName);
            try (Progress progress = out.progress("scrub (PGs)", pool.pgs().size())) {
                pass(pool, progress);
            }
            // After a split, the PGs that were asked no longer cover the pool.
            if (admin.pool(poolName).pgs().size() == pool.pgs().size()) {
                return new ScrubCommand.Document(objects, faults, complete);
            }
        }
    }

    private void pass(Pool pool, Progress progress) {
        faults.removeIf(fault -> !fault.repaired());
        objects = 0;
        complete = true;
        List<Running> running = new ArrayList<>();
        int next = 0;
        long pauseNanos = MIN_PAUSE_NANOS;
        while (next < pool.pgs().size() || !running.isEmpty()) {
            while (next < pool.pgs().size() && running.size() < PGS_AT_ONCE) {
                running.add(start(pool.pg(next++)));
            }
            List<Running> polled = List.copyOf(running);
            List<CompletableFuture<Outcome>> answers = polled.stream()
                    .map(scrub -> admin.ask(poolName, scrub.pg, scrub.request))
                    .toList();
            for (int i = 0; i < polled.size(); i++) {
                Outcome.Scrubbed state = scrubbed(answers.get(i).join());
                if (state.done()) {
                    running.remove(polled.get(i));
                    pauseNanos = MIN_PAUSE_NANOS;
                    if (take(state)) {
                        progress.step(1);
                    } else {
                        running.add(start(polled.get(i).pg));
                    }
                }
            }
            LockSupport.parkNanos(pauseNanos);
            pauseNanos = Math.min(MAX_PAUSE_NANOS, pauseNanos * 5 / 4);
        }
    }

    /** Returns false if the PG needs another scrub, and this one repaired something so that the next gets further. */
    private boolean take(Outcome.Scrubbed result) {
        if (!result.complete() && result.faults().stream().anyMatch(ScrubFault::repaired)) {
            result.faults().stream().filter(ScrubFault::repaired).forEach(faults::add);
            return false;
        }
        faults.addAll(result.faults());
        objects += result.objects();
        complete &= result.complete();
        return true;
    }

    private Running start(PgId pg) {
        return new Running(pg, new ReadOp.Scrub(tokens.nextLong(), deep, repair));
    }

    private static Outcome.Scrubbed scrubbed(Outcome outcome) {
        if (outcome instanceof Outcome.Scrubbed scrubbed) {
            return scrubbed;
        }
        throw outcome.equals(new Outcome.Failed(Status.UNAUTHORISED))
                ? new Failure(ExitCode.UNAUTHORISED, "this key may not start a scrub; use the admin key")
                : Failure.failed("an OSD answered a scrub with " + outcome + "; check that all run one release");
    }
}

package io.nacre.bench.backfill;

import io.nacre.protocol.monitor.RecoveryRecord.Method;

/** What {@code --method} takes. */
enum TrialMethod {
    MERKLE(Method.MERKLE),
    FULL(Method.FULL),
    LOG(Method.LOG),
    /** A recovery by log whose log names just the stale objects, once each and in key order, so that nothing is searched. */
    FLOOR(Method.LOG);

    final Method method;

    TrialMethod(Method method) {
        this.method = method;
    }
}

package io.nacre.osd.recovery;

import io.nacre.osd.context.PgView;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.store.PgStore;
import io.nacre.protocol.map.BackfillMethod;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.monitor.RecoveryRecord;

/**
 * What a recovery settles when it begins.
 *
 * @param target the copy as it described itself
 * @param missed holds only until the first pass has pushed what it names
 */
record RecoveryPlan(
        FollowerMessage.Info target,
        RecoveryRecord.Method method,
        int targetHeight,
        MissedWrites missed,
        LogShipper log,
        long startedAt) {

    static RecoveryPlan of(
            PgStore store,
            PgView view,
            FollowerSession session,
            FollowerMessage.Info target,
            int sliceObjects,
            long now) {
        // A store that went back is judged by its tree alone (rule 12), and no log reaches across a split or merge
        // (rule 10).
        boolean logIsTrusted = !session.follower().wentBack()
                && !target.recovering()
                && target.last().interval() >= view.pool().reshape().epoch();
        RecoveryRecord.Method method = method(store, view.settings(), target, logIsTrusted);
        // A target that is short of space must get its deletions first, so nothing is pushed to it unasked.
        long maxBytes =
                session.room().fullness() == Fullness.ROOMY ? view.settings().pieceSize() : -1;
        return new RecoveryPlan(
                target,
                method,
                target.root() == 0 ? store.tree().height() : target.height(),
                logIsTrusted && method != RecoveryRecord.Method.FULL
                        ? new MissedWrites(target.last(), store.last(), maxBytes)
                        : MissedWrites.UNKNOWN,
                new LogShipper(store, sliceObjects, target.last()),
                now);
    }

    RecoveryPlan afterPass() {
        return new RecoveryPlan(target, method, targetHeight, MissedWrites.UNKNOWN, log, startedAt);
    }

    private static RecoveryRecord.Method method(
            PgStore store, PoolSettings settings, FollowerMessage.Info target, boolean logIsTrusted) {
        if (target.root() == 0 && store.tree().root() != 0) {
            return RecoveryRecord.Method.FULL;
        }
        long behind = store.last().counter() - target.last().counter();
        if (logIsTrusted
                && settings.logEntries() > 0
                && behind <= settings.logEntries()
                && store.log().continues(target.last())) {
            return RecoveryRecord.Method.LOG;
        }
        return settings.backfill() == BackfillMethod.FULL ? RecoveryRecord.Method.FULL : RecoveryRecord.Method.MERKLE;
    }
}

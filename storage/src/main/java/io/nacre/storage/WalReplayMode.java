package io.nacre.storage;

import org.rocksdb.WALRecoveryMode;

/** How much of the write-ahead log an open replays. */
enum WalReplayMode {
    /** All of it, but for a last record that a crash cut short. */
    WHOLE(WALRecoveryMode.TolerateCorruptedTailRecords),
    UP_TO_DAMAGE(WALRecoveryMode.PointInTimeRecovery),
    /** Whatever can be read, so the result may be no state that the store ever had. Never for writing. */
    ANY_RECORD(WALRecoveryMode.SkipAnyCorruptedRecords);

    final WALRecoveryMode mode;

    WalReplayMode(WALRecoveryMode mode) {
        this.mode = mode;
    }
}

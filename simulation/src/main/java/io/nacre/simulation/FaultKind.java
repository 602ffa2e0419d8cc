package io.nacre.simulation;

/** The faults that a {@link FaultInjector} can inflict on a daemon, and how often it picks each. */
enum FaultKind {
    KILL(6),
    POWER_CUT(4),
    STOP(1),
    FREEZE(3),
    /** From one other process, perhaps one way only. */
    CUT_LINK(3),
    /** From all daemons, while a client with an old map still reaches it. */
    ISOLATE(2),
    /** Frozen and isolated, and thawed first, so that it meets old requests before any news. */
    ZOMBIE(2),
    /** The connections to clients, so that replies are lost and writes retried. */
    CUT_CLIENTS(2),
    STALL_DISK(2),
    /** For so long that the OSD steps out. */
    HANG_DISK(2),
    /** An OSD starts on an empty mount point, and later on its disk again. */
    MOUNT_BLANK(3),
    /** An OSD starts on an earlier copy of its disk. */
    RESTORE(4),
    /** All monitors stop, and one is rebuilt from the OSDs. */
    LOSE_MONITORS(2),
    CONGEST_DISK(1),
    FAIL_DISK(1),
    WIPE(2),
    CRASH_ALL_OSDS(1),
    /** Lost, repeated, reordered and delayed frames. {@code osdctl sim} prints this name. */
    BAD_WEATHER(2),
    DRIFT(1),
    FREEZE_CLIENT(1),
    /** Another daemon is told that it has died. */
    FALSE_HINT(2),
    DEPOSE(3),
    DELAY_NOMINATION(2),
    OUTRUN_RETRY(2),
    RETRY_EARLY(2),
    FORGET_VOTE(2),
    RESHAPE(4),
    /** Drained, marked out or reweighted, or marked out soon if it goes down. */
    MOVE_DATA(4),
    PACE_RECOVERY(2),
    PAUSE_RECOVERY(1),
    CHANGE_POOL(1);

    final int weight;

    FaultKind(int weight) {
        this.weight = weight;
    }
}

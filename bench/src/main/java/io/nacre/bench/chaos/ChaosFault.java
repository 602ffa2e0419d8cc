package io.nacre.bench.chaos;

/** What the injector can do, how often, and for how long. */
enum ChaosFault {
    KILL_OSD(20, 100, 2000),
    STOP_OSD(4, 100, 2000),
    FREEZE_OSD(9, 200, 4500),
    LONG_FREEZE_OSD(2, 11_000, 15_000),
    KILL_MONITOR(10, 100, 2000),
    FREEZE_MONITOR(7, 200, 3000),
    LONG_FREEZE_MONITOR(2, 11_000, 15_000),
    CUT(8, 500, 6000),
    ONE_WAY_CUT(8, 500, 6000),
    ISOLATE(5, 500, 5000),
    LOSS(7, 1000, 5000),
    DELAY(7, 1000, 5000);

    final int weight;
    final int minMillis;
    final int maxMillis;

    ChaosFault(int weight, int minMillis, int maxMillis) {
        this.weight = weight;
        this.minMillis = minMillis;
        this.maxMillis = maxMillis;
    }

    boolean hitsLinks() {
        return compareTo(CUT) >= 0;
    }

    boolean hitsMonitor() {
        return this == KILL_MONITOR || this == FREEZE_MONITOR || this == LONG_FREEZE_MONITOR;
    }
}

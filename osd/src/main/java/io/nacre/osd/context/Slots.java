package io.nacre.osd.context;

import io.nacre.protocol.map.PgId;
import java.util.Set;
import java.util.TreeSet;

/** Limits how many of an OSD's PGs do one kind of background work at once. */
public final class Slots {
    private final Set<PgId> holders = new TreeSet<>();
    private final int limit;

    public Slots(int limit) {
        this.limit = limit;
    }

    public boolean take(PgId pg) {
        return holders.contains(pg) || (holders.size() < limit && holders.add(pg));
    }

    public void release(PgId pg) {
        holders.remove(pg);
    }
}

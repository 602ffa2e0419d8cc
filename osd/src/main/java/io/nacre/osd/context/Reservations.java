package io.nacre.osd.context;

import io.nacre.protocol.map.PgId;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Limits how many of an OSD's PGs do one kind of background work at once. A PG that asks must release, served or not. */
public final class Reservations {
    private record Waiter(int rank, long ticket, PgId pg) {}

    private final Consumer<PgId> wake;
    private final Set<PgId> holders = new TreeSet<>();
    private final TreeSet<Waiter> queue =
            new TreeSet<>(Comparator.comparingInt(Waiter::rank).thenComparingLong(Waiter::ticket));
    private final Map<PgId, Waiter> waiters = new TreeMap<>();
    private int limit = 1;
    private long tickets;

    /** {@code wake} tells a PG that it is worth asking again. */
    public Reservations(Consumer<PgId> wake) {
        this.wake = wake;
    }

    public void setLimit(int slots) {
        limit = slots;
    }

    /** The PGs that hold a slot or wait for one. */
    public int claims() {
        return holders.size() + waiters.size();
    }

    /** A lower rank goes first. */
    public boolean take(PgId pg, int rank) {
        if (holders.contains(pg)) {
            return true;
        }
        Waiter waiter = waiters.computeIfAbsent(pg, id -> new Waiter(rank, tickets++, id));
        queue.add(waiter);
        if (holders.size() >= limit || !queue.first().equals(waiter)) {
            return false;
        }
        release(pg);
        return holders.add(pg);
    }

    public void release(PgId pg) {
        Waiter waiter = waiters.remove(pg);
        boolean freed = holders.remove(pg) || (waiter != null && queue.remove(waiter));
        if (freed && !queue.isEmpty()) {
            wake.accept(queue.first().pg);
        }
    }
}

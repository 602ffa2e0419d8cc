package io.nacre.osd.context;

import io.nacre.protocol.map.PgId;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/** The PGs whose writes wait for room. Each gets a turn in every cycle, so that no such wait ends on a timer. */
public final class BlockedPgs {
    private final Set<PgId> blocked = new LinkedHashSet<>();

    /** Holds for one cycle. */
    public void add(PgId pg) {
        blocked.add(pg);
    }

    public boolean any() {
        return !blocked.isEmpty();
    }

    public void drain(Consumer<PgId> wake) {
        if (any()) {
            blocked.forEach(wake);
            blocked.clear();
        }
    }
}

package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;
import io.nacre.wire.Address;
import io.nacre.wire.Message;
import java.util.List;

/**
 * What an OSD tells the leading monitor. None is answered except by a new map, so the OSD repeats each until its map
 * shows the effect, and the monitor takes repeats and stale copies in its stride.
 */
public sealed interface FromOsd extends Message {
    /**
     * Asks to be marked up. An OSD that is new to the topology joins it, with this host, weight and class.
     *
     * @param seenBoot the boot that the OSD's map shows for it, or 0; the monitor acts only if that is still so
     */
    record Boot(
            int osd,
            long store,
            long nonce,
            int seenBoot,
            Address address,
            String host,
            double weight,
            String deviceClass)
            implements FromOsd {}

    /**
     * Sent every 500 ms, and at once when a PG's phase changes. A session's first one holds every PG that the OSD
     * leads; later ones hold those that changed.
     */
    record Heartbeat(int osd, long nonce, DiskUsage usage, List<PgReport> reports) implements FromOsd {}

    /** The primary has recovered the target, and now waits for it as for a member. */
    record Nominate(PgId pg, int interval, int target, int targetBoot, RecoveryRecord record) implements FromOsd {}

    /** The primary found a member with a higher version, which must lead instead. */
    record LetLead(PgId pg, int interval, int member) implements FromOsd {}

    /** For 3 s or more, a primary has not reached a member or nominee that the map shows up. */
    record Unreachable(int reporter, int reporterBoot, int osd, int boot) implements FromOsd {}

    /** The OSD is about to stop. The monitor gives its PGs other primaries, and marks it down once those have peered. */
    record HandOver(int osd, long nonce) implements FromOsd {}

    /** The OSD is stopping on purpose. */
    record Stopping(int osd, long nonce) implements FromOsd {}

    /** A primary's copy of an unacknowledged write is damaged, so its members must go on without it. It boots again. */
    record SteppingOut(int osd, long nonce) implements FromOsd {}
}

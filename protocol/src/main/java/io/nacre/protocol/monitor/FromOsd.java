package io.nacre.protocol.monitor;

import io.nacre.protocol.map.MapPosition;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.StoreProgress;
import io.nacre.wire.Address;
import io.nacre.wire.Message;
import java.util.List;

/**
 * What an OSD tells the leading monitor. The only answer is a new map, so the OSD repeats each message until its map
 * shows the effect. The monitor ignores repeats and outdated messages.
 */
public sealed interface FromOsd extends Message {
    /**
     * Asks to be marked up. An OSD that is new to the topology joins it, with this host, weight and class.
     *
     * @param seenBoot the boot that the OSD's map shows for it, or 0; the monitor acts only if that is still so
     * @param boots the boots that its store remembers, this one last
     */
    record Boot(
            int osd,
            long store,
            long nonce,
            int seenBoot,
            Address address,
            String host,
            double weight,
            String deviceClass,
            List<StoreProgress> boots)
            implements FromOsd {}

    /**
     * Sent every 500 ms, and at once when a PG's phase changes. A session's first one holds every PG that the OSD
     * leads; later ones hold those that changed.
     *
     * @param counter how far its store has durably come in this boot
     */
    record Heartbeat(int osd, long nonce, long counter, DiskUsage usage, List<PgReport> reports) implements FromOsd {}

    /** The primary has recovered the target, and now waits for it as for a member (rule 4). */
    record Nominate(PgId pg, int interval, int target, int targetBoot, RecoveryRecord record) implements FromOsd {}

    /** The primary found a member with a higher version, which must lead instead (rule 3). */
    record LetLead(PgId pg, int interval, int member) implements FromOsd {}

    /** For 3 s or more, a primary has not reached a member or nominee that the map shows up. */
    record Unreachable(int reporter, int reporterBoot, int osd, int boot) implements FromOsd {}

    /** The OSD is about to stop. The monitor gives its PGs other primaries, and marks it down once those have peered. */
    record HandOver(int osd, long nonce) implements FromOsd {}

    /** The OSD is stopping on purpose. */
    record Stopping(int osd, long nonce) implements FromOsd {}

    /** A primary's copy of an unacknowledged write is damaged, so its members must go on without it. It boots again. */
    record SteppingOut(int osd, long nonce) implements FromOsd {}

    /**
     * The OSD lives, but cannot do its work. It repeats this for as long as that lasts, on any connection.
     *
     * @param cause a clause such as "its disk has finished no sync for 5 s"
     */
    record Impaired(int osd, long nonce, String cause) implements FromOsd {}

    /**
     * Tells a leader which map the OSD has stored (rule 11). It is the first message to each leader, and is repeated
     * while the OSD refuses that leader's map.
     *
     * @param generation the lowest generation of maps that the OSD still takes
     */
    record StoredMap(int osd, MapPosition position, long generation) implements FromOsd {}

    /** Peering has shown that a member, perhaps the primary itself, lacks acknowledged writes (rule 13). */
    record Behind(PgId pg, int interval, int member) implements FromOsd {}

    /** A copy outside the acting set knows of acknowledged writes that the whole acting set lacks (rule 13). */
    record Diverged(PgId pg, int interval, int witness) implements FromOsd {}
}

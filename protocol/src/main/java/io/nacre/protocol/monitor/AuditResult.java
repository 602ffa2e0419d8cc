package io.nacre.protocol.monitor;

import io.nacre.protocol.map.PgId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One audit.
 *
 * @param pgs the PGs that were compared, and {@code objects} what they hold
 * @param reportBytes what the OSDs sent to the monitor
 * @param complete false if there were more mismatches than one audit names
 */
public record AuditResult(
        int pgs,
        long objects,
        long reportBytes,
        List<Mismatch> mismatches,
        boolean complete,
        List<Skipped> skipped,
        long nanos)
        implements Answer {
    /**
     * Something on which a PG's members disagree.
     *
     * @param object null if their objects agree, and only a tree or a count does not
     * @param osds those outside the majority, or all if there is none
     */
    public record Mismatch(String pool, PgId pg, @Nullable String object, List<Integer> osds) {}

    /** A PG whose comparison did not finish. Any mismatches that were found before that are still reported. */
    public record Skipped(String pool, PgId pg, String reason) {}
}

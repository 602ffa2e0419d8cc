package io.nacre.monitor.audit;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.AuditResult;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The PGs whose replicas were found to differ, each until an audit finds it equal. */
final class KnownMismatches {
    /** For each such PG, whether to warn of it. There is no warning yet while the first repair is under way. */
    private Map<PgId, Boolean> lasting = new TreeMap<>();

    void update(AuditResult result, boolean repairing) {
        Map<PgId, Boolean> next = new TreeMap<>();
        // A PG stays listed if this audit may have missed it: it was skipped, or the result was cut short.
        lasting.forEach((pg, warns) -> {
            if (!result.complete()
                    || result.skipped().stream()
                            .anyMatch(skipped -> skipped.pg().overlaps(pg))) {
                next.put(pg, warns);
            }
        });
        result.mismatches().forEach(found -> next.put(found.pg(), !repairing || lasting.containsKey(found.pg())));
        lasting = next;
    }

    boolean isEmpty() {
        return lasting.isEmpty();
    }

    List<String> complaints() {
        List<PgId> pgs = lasting.entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .toList();
        return pgs.isEmpty()
                ? List.of()
                : List.of("replicas differ in PG %s%s; run `osdctl scrub POOL --repair`, then `osdctl audit`"
                        .formatted(pgs.get(0), pgs.size() == 1 ? "" : " and " + (pgs.size() - 1) + " more"));
    }
}

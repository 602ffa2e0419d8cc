package io.nacre.monitor.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.protocol.map.PgId;
import io.nacre.protocol.monitor.AuditResult;
import java.util.List;
import org.junit.jupiter.api.Test;

class KnownMismatchesTest {
    private static final PgId PG = new PgId(1, 0, 0);
    private static final AuditResult DIFFERS =
            result(List.of(new AuditResult.Mismatch("pool", PG, "photo", List.of(0, 1))), List.of());

    private final KnownMismatches knownMismatches = new KnownMismatches();

    @Test
    void warnsOnceARepairHasNotHelpedAndUntilThePgIsEqual() {
        knownMismatches.update(DIFFERS, true);
        assertThat(knownMismatches.complaints()).isEmpty();
        knownMismatches.update(DIFFERS, true);
        assertThat(knownMismatches.complaints()).hasSize(1);
        knownMismatches.update(result(List.of(), List.of()), true);
        assertThat(knownMismatches.isEmpty()).isTrue();
    }

    @Test
    void aSkippedChildKeepsItsParentsWarning() {
        knownMismatches.update(DIFFERS, false);
        knownMismatches.update(
                result(List.of(), List.of(new AuditResult.Skipped("pool", new PgId(1, 1, 1), ""))), true);
        assertThat(knownMismatches.complaints()).hasSize(1);
    }

    private static AuditResult result(List<AuditResult.Mismatch> mismatches, List<AuditResult.Skipped> skipped) {
        return new AuditResult(1, 0, 0, mismatches, true, skipped, 0);
    }
}

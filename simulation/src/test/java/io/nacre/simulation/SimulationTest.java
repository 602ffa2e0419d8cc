package io.nacre.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.fakes.SimFault;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SimulationTest {
    @Test
    void fixedSeedsBreakNoInvariantAndReachEveryFaultAndPath() {
        Simulation.Report report = Simulation.run(1, 300, 2, 1, () -> {});
        assertThat(report.failures())
                .withFailMessage(() ->
                        String.join("\n", Simulation.explain(report.failures().get(0), 80)))
                .isEmpty();
        List<String> expected = new ArrayList<>(List.of(
                "recovery: log",
                "recovery: merkle",
                "recovery: full",
                "recovery: objects deleted",
                "recovery: blank monitor admitted",
                "recovery: loss accepted",
                "recovery: monitors rebuilt",
                "disk: the wrong one is mounted",
                "disaster: hung disk",
                "disaster: snapshot restored",
                "disaster: torn copy restored",
                "disaster: unnoticed restore",
                "disaster: unnoticed restore serves alone",
                "disaster: monitors restored",
                "disaster: recovery interrupted",
                "message: FromOsd.Impaired",
                "message: FromOsd.Behind",
                "message: FromOsd.Diverged",
                "message: StrayReleased",
                "reshape: split",
                "reshape: merge",
                "fault: wipe every copy",
                "fault: lost members return",
                "message: FromOsd.LetLead",
                "message: PrimaryMessage.Offer",
                "message: PrimaryMessage.Ping",
                "delta: pieces shared",
                "delta: false candidates",
                "delta: sent whole after a wrong checksum",
                "delta: write between challenge and patch",
                "delta: index hit",
                "delta: index lies",
                "delta: index full",
                "message: Admission.Turn",
                "message: Admission.Declined",
                "reply: upload lost",
                "reply: forgotten",
                "read: resumed after a later write",
                "result: unknown",
                "rot: flip on a primary",
                "rot: drop on a replica",
                "rot: leaf on a stale copy",
                "check: no false alarm",
                "message: PrimaryMessage.Mark",
                "result: conflict",
                "check: identical replay"));
        Stream.of(FaultKind.values()).forEach(faultKind -> expected.add("fault: " + Coverage.words(faultKind)));
        Stream.of(FaultTrigger.values()).forEach(trigger -> expected.add("aimed at: " + Coverage.words(trigger)));
        Stream.of(SimFault.values()).forEach(fault -> expected.add("world: " + Coverage.words(fault)));
        assertThat(expected)
                .allSatisfy(what -> assertThat(report.coverage().counts().get(what))
                        .as(what)
                        .isPositive());
    }
}

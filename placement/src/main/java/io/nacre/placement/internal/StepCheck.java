package io.nacre.placement.internal;

import io.nacre.placement.Step;
import java.util.List;
import java.util.Set;

/** Checks the steps of one rule as they come, so that the text reader can point at the wrong one. */
final class StepCheck {
    private enum At {
        START,
        BUCKETS,
        DEVICES,
        EMITTED
    }

    private final List<String> types;
    private final Set<String> buckets;
    private At at = At.START;

    StepCheck(List<String> types, Set<String> buckets) {
        this.types = types;
        this.buckets = buckets;
    }

    void accept(Step step) {
        boolean idle = at == At.START || at == At.EMITTED;
        if (step instanceof Step.Take take) {
            require(idle, "this take discards the steps before it; put 'step emit' first");
            if (!buckets.contains(take.bucket())) {
                throw new IllegalArgumentException(CrushNames.unknown("bucket", take.bucket(), buckets));
            }
            at = At.BUCKETS;
            return;
        }
        require(!idle, "nothing has been taken yet; put 'step take BUCKET' first");
        if (step instanceof Step.Choose choose) {
            require(at == At.BUCKETS, "the step before already chose devices; follow it with 'step emit'");
            if (!types.contains(choose.type())) {
                throw new IllegalArgumentException(CrushNames.unknown("type", choose.type(), types));
            }
            at = choose.leaf() || choose.type().equals(types.get(0)) ? At.DEVICES : At.BUCKETS;
        } else {
            require(
                    at == At.DEVICES,
                    "the rule emits buckets, not devices; use chooseleaf, or choose type " + types.get(0));
            at = At.EMITTED;
        }
    }

    void finish() {
        require(at == At.EMITTED, "the rule is unfinished; end it with 'step emit'");
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}

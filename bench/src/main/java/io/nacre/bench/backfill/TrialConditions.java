package io.nacre.bench.backfill;

import io.nacre.tools.cli.Text;

/** All that sets a group of runs apart, except for the stale share, the height and the method. */
record TrialConditions(int objects, int pgs, Changes changes, Cache cache) {
    /** Where the stale objects lie in the hash space. */
    enum Changes {
        UNIFORM,
        SKEWED
    }

    /** Whether the stores' files are in the page cache when the target starts. */
    enum Cache {
        WARM,
        COLD
    }

    String describe() {
        return "%s in %s, %s changes, %s cache"
                .formatted(Text.count(objects, "object"), Text.count(pgs, "PG"), Text.word(changes), Text.word(cache));
    }

    /** For a file's name. */
    String slug() {
        return objects + "-" + pgs + "pg-" + Text.word(changes) + "-" + Text.word(cache);
    }
}

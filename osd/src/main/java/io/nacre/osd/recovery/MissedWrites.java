package io.nacre.osd.recovery;

import io.nacre.osd.store.ObjectMeta;
import io.nacre.protocol.object.Version;

/**
 * The writes that a target is known to have missed: those after its last one, up to the start of its recovery. Their
 * objects are pushed without asking, which spares the target a search. A wrong guess costs only another pass, since a
 * recovery ends only when the roots are equal.
 *
 * @param maxBytes larger objects are asked about all the same, since the answer decides whether a delta pays
 */
record MissedWrites(Version after, Version through, long maxBytes) {
    /** For a target of which nothing is known. */
    static final MissedWrites UNKNOWN = new MissedWrites(Version.ZERO, Version.ZERO, 0);

    boolean wrote(ObjectMeta meta) {
        return meta.version().compareTo(after) > 0 && meta.version().compareTo(through) <= 0;
    }

    boolean needsNoQuestion(ObjectMeta meta) {
        return wrote(meta) && meta.size() <= maxBytes;
    }
}

package io.nacre.osd.ops;

import io.nacre.osd.store.Change;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;

/** What a write comes to: the result for the client, and the change for every copy. */
public record Plan(WriteResult result, Change change) {
    static Plan of(Status status, Version version, Change change) {
        return new Plan(new WriteResult(status, version, 0, 0), change);
    }

    public static Plan refused(Status status, Version version) {
        return of(status, version, new Change.None());
    }

    static Plan leaving(ObjectMeta meta, Change change) {
        return new Plan(new WriteResult(Status.OK, meta.version(), meta.size(), meta.crc()), change);
    }
}

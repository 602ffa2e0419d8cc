package io.nacre.osd.ops;

import io.nacre.osd.store.ObjectChange;
import io.nacre.osd.store.ObjectMeta;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteResult;

/** The effect of a write: the result for the client, and the change that every copy applies. */
public record WritePlan(WriteResult result, ObjectChange change) {
    static WritePlan of(Status status, Version version, ObjectChange change) {
        return new WritePlan(new WriteResult(status, version, 0, 0), change);
    }

    public static WritePlan refused(Status status, Version version) {
        return of(status, version, new ObjectChange.None());
    }

    static WritePlan leaving(ObjectMeta meta, ObjectChange change) {
        return new WritePlan(new WriteResult(Status.OK, meta.version(), meta.size(), meta.crc()), change);
    }
}

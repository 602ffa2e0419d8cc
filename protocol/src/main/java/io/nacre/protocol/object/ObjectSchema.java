package io.nacre.protocol.object;

import io.nacre.protocol.monitor.ScrubStamp;
import io.nacre.wire.Schema;

/** The ids of this package's types. */
public final class ObjectSchema {
    public static final Schema SCHEMA = Schema.of(
            32,
            Version.class,
            RequestId.class,
            Request.Write.class,
            Request.Read.class,
            Reply.class,
            Status.class,
            WriteResult.class,
            WriteOp.Put.class,
            WriteOp.Remove.class,
            WriteOp.Truncate.class,
            WriteOp.SetMetadata.class,
            WriteOp.Begin.class,
            WriteOp.Stage.class,
            WriteOp.Commit.class,
            WriteOp.Abort.class,
            ReadOp.Stat.class,
            ReadOp.Get.class,
            ReadOp.Checksum.class,
            ReadOp.ListNames.class,
            ReadOp.Describe.class,
            Outcome.Written.class,
            Outcome.Found.class,
            Outcome.Names.class,
            Outcome.Described.class,
            Outcome.Failed.class,
            Outcome.Retry.class,
            Outcome.Forgotten.class,
            ReadOp.Scrub.class,
            Outcome.Scrubbed.class,
            ScrubFault.class,
            ScrubFault.Kind.class,
            ScrubStamp.class,
            SystemMetadata.class,
            ReadOp.Hold.class,
            ReadOp.Release.class,
            Outcome.Released.class);

    private ObjectSchema() {}
}

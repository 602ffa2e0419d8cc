package io.nacre.protocol;

import io.nacre.protocol.audit.AuditSchema;
import io.nacre.protocol.monitor.MonitorSchema;
import io.nacre.protocol.object.AdmissionSchema;
import io.nacre.protocol.object.ObjectSchema;
import io.nacre.wire.Schema;

/** Ids 32 to 99 are for objects, 100 to 299 for the map and monitors; OSDs' own start at 300, monitors' own at 400. */
public final class Protocol {
    public static final Schema SCHEMA = ObjectSchema.SCHEMA
            .plus(AdmissionSchema.SCHEMA)
            .plus(MonitorSchema.SCHEMA)
            .plus(AuditSchema.SCHEMA);

    private Protocol() {}
}

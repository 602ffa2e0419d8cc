package io.nacre.protocol.object;

import io.nacre.wire.Schema;

/** The ids of the {@link Admission} messages. */
public final class AdmissionSchema {
    public static final Schema SCHEMA = Schema.of(
            90,
            Admission.Ask.class,
            Admission.Turn.class,
            Admission.Declined.class,
            Admission.Spent.class,
            Admission.Window.class,
            Admission.Queued.class,
            Admission.AsksQueued.class);

    private AdmissionSchema() {}
}

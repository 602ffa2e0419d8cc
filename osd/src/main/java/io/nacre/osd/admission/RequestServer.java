package io.nacre.osd.admission;

import io.nacre.protocol.object.Admission;
import io.nacre.protocol.object.Request;

/** What admitted requests go to. */
public interface RequestServer {
    /** Replies once, now or later. */
    void serve(OpenRequest open, Request request);

    /** An {@link Admission.Turn}, or {@link Admission.Declined} if the PG takes no writes now. */
    Admission answer(Admission.Ask ask);

    /** How much memory the reply would take now. */
    int replyBytes(Request.Read read);
}

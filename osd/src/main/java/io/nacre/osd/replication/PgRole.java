package io.nacre.osd.replication;

import io.nacre.osd.context.PgView;

/** An OSD's part in one interval of a PG. */
sealed interface PgRole permits Primary, Follower {
    PgView view();

    /** Takes a later map of the same interval. */
    void onMap(PgView next);

    /** Does a bounded amount of work. More than 0 asks for another turn at once. */
    int advance();

    void close();
}

package io.nacre.osd.replication;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;
import io.nacre.protocol.map.PgId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says in the log what damage a primary has found. */
record DamageLog(PgId pg) implements DamageListener {
    private static final Logger LOG = LoggerFactory.getLogger(DamageLog.class);

    @Override
    public void onDamage(DamageException damage) {
        LOG.error("PG {}: {}", pg, damage.getMessage());
    }

    @Override
    public void onDrift(HashRange range) {
        LOG.error("PG {}: the tree does not match the objects in {}", pg, range);
    }
}

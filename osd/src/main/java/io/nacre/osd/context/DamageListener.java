package io.nacre.osd.context;

import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.HashRange;

/** Hears of damage that a primary finds in its own copy. Each method returns whether a repair may still mend it. */
public interface DamageListener {
    boolean onDamage(DamageException damage);

    /** The objects in this range do not add up to the tree's leaves. */
    boolean onDrift(HashRange range);
}

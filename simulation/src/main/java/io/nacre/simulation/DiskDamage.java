package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.osd.store.DamageInjector;
import io.nacre.osd.store.Layout;
import io.nacre.storage.Column;
import java.util.Arrays;
import java.util.NavigableMap;

/** Bit rot: the damage of {@code osdctl store damage}, done to a disk behind its daemon's back. */
public final class DiskDamage {
    private DiskDamage() {}

    public static boolean inflict(SimDaemon osd, String name, DamageInjector.How how) {
        return inflict(osd, name, how, 0);
    }

    /** Returns false if the disk has no such object or byte. A running OSD is restarted if its tree is to change. */
    public static boolean inflict(SimDaemon osd, String name, DamageInjector.How how, long offset) {
        boolean restart = (how == DamageInjector.How.LEAF || how == DamageInjector.How.FORGET)
                && osd.process().isRunning();
        if (restart) {
            osd.kill();
        }
        MemoryDisk before = osd.disk().durableCopy();
        MemoryDisk after = osd.disk().durableCopy();
        boolean done = DamageInjector.inflict(after.open(Runnable::run), SimCluster.POOL, name, how, offset)
                == DamageInjector.Result.DONE;
        for (Column column : Layout.COLUMNS) {
            NavigableMap<byte[], byte[]> changed = after.contents(column);
            before.contents(column).forEach((key, value) -> {
                // Bytes that an unsynced write has replaced or removed are no longer there to rot.
                if (!Arrays.equals(value, changed.get(key))
                        && Arrays.equals(value, osd.disk().contents(column).get(key))) {
                    osd.disk().damage(column, key, changed.get(key));
                }
            });
        }
        osd.rotten |= done;
        if (restart) {
            osd.restart();
        }
        return done;
    }
}

package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.osd.store.DamageInjector;
import io.nacre.osd.store.Layout;
import io.nacre.storage.Column;
import io.nacre.storage.extent.Extent;
import io.nacre.storage.extent.ExtentRecords;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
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
        boolean done = DamageInjector.inflict(after.openWithExtents(Runnable::run), SimCluster.POOL, name, how, offset)
                == DamageInjector.Result.DONE;
        for (Column column : Layout.COLUMNS) {
            if (column.equals(ExtentRecords.COLUMN)) {
                continue;
            }
            if (column.use() == Column.Use.BULK) {
                rotExtents(osd, before, after, column);
            }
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

    /** The drill moves a changed value among the records. Rot changes it where it lies, and frees nothing. */
    private static void rotExtents(SimDaemon osd, MemoryDisk before, MemoryDisk after, Column bulk) {
        MemoryDisk disk = osd.disk();
        Map<byte[], Extent> left = ExtentChecks.named(after);
        Map<byte[], Extent> current = ExtentChecks.named(disk);
        ExtentChecks.named(before).forEach((key, extent) -> {
            if (!left.containsKey(key) && extent.equals(current.get(key))) {
                byte[] changed = after.contents(bulk).get(key);
                if (changed == null) {
                    disk.damage(ExtentRecords.COLUMN, ExtentRecords.addressKey(key), null);
                    osd.lostAnAddress = true;
                } else {
                    disk.extents().overwrite(extent, ByteBuffer.wrap(changed));
                }
            }
        });
    }
}

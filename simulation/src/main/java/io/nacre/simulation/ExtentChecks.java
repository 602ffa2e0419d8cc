package io.nacre.simulation;

import io.nacre.fakes.MemoryDisk;
import io.nacre.storage.extent.Extent;
import io.nacre.storage.extent.ExtentRecords;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Compares a disk's extent files with the records that name them. */
final class ExtentChecks {
    private ExtentChecks() {}

    /** By the key of their value in the bulk column. */
    static NavigableMap<byte[], Extent> named(MemoryDisk disk) {
        NavigableMap<byte[], Extent> extents = new TreeMap<>(Arrays::compareUnsigned);
        byte tag = ExtentRecords.addressKey(new byte[0])[0];
        disk.contents(ExtentRecords.COLUMN).forEach((key, value) -> {
            if (key[0] == tag) {
                extents.put(Arrays.copyOfRange(key, 1, key.length), Extent.decode(ByteBuffer.wrap(value)));
            }
        });
        return extents;
    }

    /** For an idle OSD.   */
    static void findLeaks(SimDaemon osd, boolean hasCopies, Consumer<String> found) {
        Collection<Extent> named = named(osd.disk()).values();
        long unnamed = osd.disk().extents().bytes()
                - named.stream().mapToLong(Extent::paddedLength).sum();
        if (!hasCopies && !named.isEmpty()) {
            found.accept(named.size() + " extents of no copy");
        }
        if (unnamed > 0 && !osd.lostAnAddress) {
            found.accept(unnamed + " bytes of extents that no record names");
        }
        Set<Integer> unused = osd.disk().extents().files();
        named.forEach(extent -> unused.remove(extent.file()));
        if (!unused.isEmpty() && !osd.lostAnAddress) {
            found.accept("the extent files " + unused + ", which no record names");
        }
    }
}

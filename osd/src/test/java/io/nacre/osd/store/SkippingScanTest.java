package io.nacre.osd.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.storage.Batch;
import io.nacre.storage.RocksStore;
import io.nacre.storage.SalvagedStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SkippingScanTest {
    private static final int VALUE_BYTES = 200;

    @TempDir
    Path dir;

    /** The offsets lie in the table's first block and in a middle one. */
    @ParameterizedTest
    @ValueSource(ints = {10, 100_000})
    void aDamagedBlockCostsOnlyItsOwnKeys(int offset) throws IOException {
        List<ObjectName> names =
                IntStream.range(0, 1000).mapToObj(n -> ObjectName.of("o" + n)).toList();
        try (var store = RocksStore.open(dir, Layout.COLUMNS, RocksStore.Settings.MONITOR, () -> {})) {
            names.forEach(
                    name -> store.write(new Batch().put(Layout.META, Layout.metaKey(1, name), new byte[VALUE_BYTES])));
        }
        try (Stream<Path> files = Files.list(dir)) {
            Path table = files.filter(file -> file.toString().endsWith(".sst"))
                    .findFirst()
                    .orElseThrow();
            byte[] bytes = Files.readAllBytes(table);
            bytes[offset] ^= 1;
            Files.write(table, bytes);
        }

        List<ObjectName> found = new ArrayList<>();
        List<HashRange> gaps = new ArrayList<>();
        try (var store = SalvagedStore.open(dir, Layout.COLUMNS, RocksStore.Settings.MONITOR)) {
            new SkippingScan(store, Layout.META, 1)
                    .run((key, value) -> found.add(Layout.nameInMetaKey(key)), gaps::add);
        }

        assertThat(gaps).hasSize(1);
        assertThat(found).doesNotHaveDuplicates().hasSizeBetween(names.size() - 4096 / VALUE_BYTES, names.size() - 1);
        assertThat(names).allMatch(name -> found.contains(name) || gaps.get(0).contains(name.hash()));
    }
}

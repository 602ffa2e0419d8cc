package io.nacre.bench.testbed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Setting;
import io.nacre.tools.cli.Failure;
import java.io.IOException;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.IoUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageCacheTest {
    private static final int BYTES = 1 << 20;

    @TempDir
    Path dir;

    private Path file;

    @BeforeEach
    void cacheAFile() throws Exception {
        try {
            PageCache.probe(dir);
        } catch (Failure e) {
            abort(e.getMessage());
        }
        file = Files.write(Files.createDirectory(dir.resolve("db")).resolve("000001.blob"), new byte[BYTES]);
    }

    @Test
    void dropsFilesThatNobodyUses() throws Exception {
        assertThat(PageCache.cachedBytes(List.of(file))).isEqualTo(BYTES);
        PageCache.evict(List.of(dir), () -> fail("there is nothing to wait for"));
        assertThat(PageCache.cachedBytes(List.of(file))).isEqualTo(0);
    }

    @Test
    void waitsForWorkThatBeganAfterTheStoresSeemedQuiet() throws Exception {
        MappedByteBuffer inUse = pin();
        AtomicInteger pauses = new AtomicInteger();
        PageCache.evict(List.of(dir), () -> {
            if (pauses.incrementAndGet() == 4) {
                IoUtil.unmap(inUse);
            }
            return true;
        });
        assertThat(pauses.get()).isEqualTo(4);
        assertThat(PageCache.cachedBytes(List.of(file))).isEqualTo(0);
    }

    @Test
    void neverCallsAWarmCacheCold() throws Exception {
        MappedByteBuffer inUse = pin();
        assertThatThrownBy(() -> PageCache.evict(List.of(dir), () -> true))
                .hasMessageStartingWith("1 MiB of the stores stayed");
        IoUtil.unmap(inUse);
    }

    @Test
    void givesUpOnceAWaitHasRunOut() throws Exception {
        MappedByteBuffer inUse = pin();
        AtomicInteger pauses = new AtomicInteger();
        assertThatThrownBy(() -> PageCache.evict(List.of(dir), () -> pauses.incrementAndGet() < 2))
                .hasMessageStartingWith("1 MiB of the stores stayed");
        assertThat(pauses.get()).isEqualTo(2);
        IoUtil.unmap(inUse);
    }

    @Test
    void theIndexDoesNotSweepEvictedStores() throws Exception {
        var settings = PoolSettings.DEFAULTS.with(Map.of("pgs", "1", "delta", "on"));
        try (Testbed testbed =
                Testbed.start(new TestbedSetup(dir, 1, 10, 1024, settings, List.of()), Duration.ofSeconds(60))) {
            long usual = indexSize(testbed);
            testbed.evict();
            assertThat(indexSize(testbed)).isZero();
            testbed.resumeIndexing();
            assertThat(indexSize(testbed)).isEqualTo(usual).isPositive();
        }
    }

    private static long indexSize(Testbed testbed) {
        return testbed.cluster().admin().map().get(Setting.PIECE_INDEX_SIZE);
    }

    /** The kernel keeps pages that are mapped. */
    private MappedByteBuffer pin() throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, BYTES).load();
        }
    }
}

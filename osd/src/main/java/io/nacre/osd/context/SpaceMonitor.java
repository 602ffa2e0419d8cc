package io.nacre.osd.context;

import io.nacre.osd.peer.FollowerMessage;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.Fullness;
import io.nacre.protocol.map.Sizes;
import io.nacre.protocol.monitor.DiskUsage;
import io.nacre.storage.KeyValueStore;
import io.nacre.storage.Space;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the OSD's own space in every cycle, so that it does not depend on the monitor to stay clear of the end. */
public final class SpaceMonitor {
    private static final Logger LOG = LoggerFactory.getLogger(SpaceMonitor.class);
    /**
     * Free space must hold four windows: a write is briefly stored twice, and another window may arrive before the
     * primary hears the warning.
     */
    private static final int WINDOWS_IN_ROOM = 4;

    private final KeyValueStore kv;
    private final int osd;
    private final int widestWindowBytes;
    private @Nullable ClusterMap map;
    private long copies;
    private Space space;
    private Fullness fullness = Fullness.ROOMY;
    private long windowBytes;

    public SpaceMonitor(KeyValueStore kv, int osd, int widestWindowBytes) {
        this.kv = kv;
        this.osd = osd;
        this.widestWindowBytes = widestWindowBytes;
        this.windowBytes = widestWindowBytes;
        this.space = kv.space();
    }

    public void onMap(ClusterMap next) {
        map = next;
        copies = next.pools().stream()
                .flatMap(pool -> pool.pgs().stream())
                .filter(pg -> pg.lists(osd))
                .count();
    }

    /** Returns whether there is news for the primaries. */
    public boolean advance() {
        if (map == null) {
            return false;
        }
        space = kv.space();
        Fullness level = fullness.next(map, space.usedBytes(), space.availableBytes());
        long share = Long.highestOneBit(space.availableBytes() / WINDOWS_IN_ROOM / Math.max(1, copies));
        long window = Math.min(widestWindowBytes, share);
        if (level != Fullness.ROOMY) {
            kv.reclaim();
        }
        if (level != fullness) {
            LOG.warn("the store is now {}, with {} available", level, Sizes.format(space.availableBytes()));
        }
        boolean news = level != fullness || window != windowBytes;
        fullness = level;
        windowBytes = window;
        return news;
    }

    public FollowerMessage.Room room() {
        return new FollowerMessage.Room(fullness, windowBytes);
    }

    public DiskUsage usage() {
        return new DiskUsage(space.usedBytes(), space.availableBytes(), fullness);
    }
}

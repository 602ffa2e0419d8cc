package io.nacre.osd.store;

import io.nacre.protocol.object.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which of one object's chunks its record, its manifest and its staged runs name. It is valid until the next write. */
final class ChunkReferences {
    private final Staging staging;
    private final ObjectName name;
    private final @Nullable ObjectMeta meta;
    private final @Nullable StoredManifest manifest;

    /** Null until it is needed. */
    private @Nullable Boolean anyStaged;

    // The staged runs around the chunk that was last asked for.
    private Version nearStamp = Version.ZERO;
    private int nearPage = -1;
    private List<Staging.Run> near = List.of();

    ChunkReferences(ObjectReader reader, Staging staging, ObjectName name) {
        this.staging = staging;
        this.name = name;
        this.meta = reader.meta(name);
        this.manifest = reader.pagesIfLarge(name, meta);
    }

    ObjectName name() {
        return name;
    }

    boolean namesSmall() {
        return meta != null && meta.isSmall();
    }

    /** In doubt, a chunk counts as named. A sweep follows when the damaged page is replaced. */
    boolean names(Version stamp, int index) {
        return isInObject(stamp, index) || isStaged(stamp, index);
    }

    boolean isInObject(Version stamp, int index) {
        return manifest != null && manifest.mayName(stamp, index);
    }

    private boolean isStaged(Version stamp, int index) {
        if (anyStaged == null) {
            anyStaged = staging.hasAny(name);
        }
        int page = PageTable.pageOf(index);
        if (anyStaged && (page != nearPage || !stamp.equals(nearStamp))) {
            near = staging.runsNear(name, stamp, PageTable.firstChunk(page), PageTable.firstChunk(page + 1));
            nearStamp = stamp;
            nearPage = page;
        }
        for (Staging.Run run : near) {
            if (index >= run.first() && index < run.end()) {
                return true;
            }
        }
        return false;
    }
}

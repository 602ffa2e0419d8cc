package io.nacre.osd.store;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads every stored chunk of a range of objects, a few at a time, and reports those that are damaged. */
public final class ChunkWalk {
    /** What looking at one object's record counts as. */
    public static final int OBJECT_COST_BYTES = 128;

    private final PgStore store;
    private final int sliceObjects;
    private final int stepBytes;
    private final Consumer<DamageException> damage;
    private final Deque<ObjectName> toRead = new ArrayDeque<>();
    private @Nullable HashRange unlisted;
    private @Nullable ChunkFetch fetch;
    private int nextChunk;

    /** The bytes that the current step has asked for. */
    private long spent;

    public ChunkWalk(
            PgStore store, HashRange range, int sliceObjects, int stepBytes, Consumer<DamageException> damage) {
        this.store = store;
        this.unlisted = range;
        this.sliceObjects = sliceObjects;
        this.stepBytes = stepBytes;
        this.damage = damage;
    }

    public boolean isDone() {
        return fetch == null && toRead.isEmpty() && unlisted == null;
    }

    /** Whether the next step has to wait for the disk. */
    public boolean isWaiting() {
        return fetch != null && !fetch.isDone();
    }

    /** Takes one step, and returns the bytes that it costs. */
    public long advance() {
        spent = 0;
        if (fetch != null) {
            check(fetch);
        } else if (!toRead.isEmpty()) {
            fetch = store.reader().fetch(nextChunks());
        } else if (unlisted != null) {
            List<ListedObject> objects = new ArrayList<>();
            try (MetaCursor cursor = store.list(unlisted)) {
                unlisted = unlisted.after(cursor.list(unlisted, sliceObjects, objects));
            }
            objects.forEach(object -> toRead.add(object.name()));
        }
        return spent;
    }

    private void check(ChunkFetch read) {
        if (read.isDone()) {
            fetch = null;
            for (int i = 0; i < read.wanted().size(); i++) {
                try {
                    read.data(i);
                } catch (DamageException e) {
                    damage.accept(e);
                }
            }
        }
    }

    /** Each step looks at the object afresh, so a write in between is never taken for damage. */
    private List<ChunkFetch.Wanted> nextChunks() {
        List<ChunkFetch.Wanted> wanted = new ArrayList<>();
        while (!toRead.isEmpty() && spent < stepBytes) {
            ObjectName name = toRead.element();
            ObjectMeta meta = store.reader().meta(name);
            spent += OBJECT_COST_BYTES;
            if (meta != null && meta.isSmall()) {
                spent += meta.size();
                wanted.add(ChunkFetch.Wanted.small(name, meta));
            }
            if (meta == null || meta.isSmall()) {
                nextChunk = Manifest.END;
            } else {
                addLarge(store.reader().pages(name, meta), wanted);
            }
            if (nextChunk == Manifest.END) {
                toRead.remove();
                nextChunk = 0;
            }
        }
        return wanted;
    }

    /** Skips the holes, and the chunks that a damaged page of the manifest covers. */
    private void addLarge(StoredManifest manifest, List<ChunkFetch.Wanted> wanted) {
        try {
            if (nextChunk == 0) {
                manifest.check();
            }
        } catch (DamageException e) {
            damage.accept(e);
        }
        do {
            try {
                int index = manifest.next(nextChunk);
                if (index != Manifest.END) {
                    wanted.add(ChunkFetch.Wanted.listed(manifest.name(), manifest.around(index), index));
                    spent += manifest.meta().grid().length(index);
                }
                nextChunk = index == Manifest.END ? index : index + 1;
            } catch (DamageException e) {
                damage.accept(e);
                nextChunk = StoredManifest.afterPageOf(e.chunk());
                spent += OBJECT_COST_BYTES;
            }
        } while (nextChunk != Manifest.END && spent < stepBytes);
    }
}

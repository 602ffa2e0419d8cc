package io.nacre.osd.store;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The manifest that results from laying chunks over an object. Only the pages that change are read. */
final class ManifestEdit {
    private final ChunkGrid grid;
    private final boolean keepsPages;
    private final PageTable table;
    private final BitSet changed = new BitSet();
    private final Map<Integer, Manifest> written = new HashMap<>();

    /** {@code base} is the object whose other chunks stay, or null. */
    ManifestEdit(ObjectName name, @Nullable StoredManifest base, ChunkGrid grid, Manifest top) throws DamageException {
        if (top.end() > grid.count()) {
            throw new DamageException(name, "its chunk list reaches past its end");
        }
        this.grid = grid;
        this.keepsPages = base != null;
        this.table = base == null ? new PageTable(grid) : base.table().resized(grid);
        int pages = PageTable.pages(grid);
        for (int index = top.next(0); index != Manifest.END; ) {
            changed.set(PageTable.pageOf(index));
            index = top.next(StoredManifest.afterPageOf(index));
        }
        if (base == null ? pages == 1 : base.meta().size() != grid.size()) {
            // The last page that both sizes share changes its length. An only page is stored even if it is empty.
            changed.set(
                    base == null
                            ? 0
                            : Math.min(pages, PageTable.pages(base.meta().grid())) - 1);
        }
        for (int number = changed.nextSetBit(0); number >= 0; number = changed.nextSetBit(number + 1)) {
            int first = PageTable.firstChunk(number);
            int end = PageTable.endChunk(grid, number);
            Manifest page = (base == null ? Manifest.EMPTY : base.page(number)).overlaid(top, first, end);
            if (page.chunks() == 0 && pages > 1) {
                table.remove(number);
            } else {
                table.put(number, page.compose(grid, first, end));
                written.put(number, page);
            }
        }
    }

    PageTable table() {
        return table;
    }

    /** The pages to write or delete, given those that are stored now. */
    BitSet touched(BitSet stored) {
        BitSet touched = (BitSet) stored.clone();
        if (keepsPages) {
            touched.clear(0, PageTable.pages(grid));
        }
        touched.or(changed);
        return touched;
    }

    /** A touched page as it is to be, or null if it is not to be stored. */
    @Nullable
    Manifest page(int number) {
        return written.get(number);
    }
}

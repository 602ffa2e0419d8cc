package io.nacre.osd.store;

import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Version;
import io.nacre.storage.KeyValueStore;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The manifest of one version of a large object, read a page at a time and checked as it is read. It is valid until the
 * object changes, and after that only if each page was {@linkplain #keep kept} before it changed.
 *
 * <p>An object of one page needs no {@link PageTable}. Format 1 has none either, but stores every page.
 */
public final class StoredManifest {
    private static final byte[] LOST = new byte[0];

    private final KeyValueStore kv;
    private final int pool;
    private final ObjectName name;
    private final ObjectMeta meta;
    private final ChunkGrid grid;
    private final Map<Integer, byte[]> kept = new HashMap<>();

    private boolean tableRead;
    private boolean tableDamaged;
    private @Nullable PageTable table;
    private int latestNumber = -1;
    private Manifest latest = Manifest.EMPTY;

    StoredManifest(KeyValueStore kv, int pool, ObjectName name, ObjectMeta meta) {
        this.kv = kv;
        this.pool = pool;
        this.name = name;
        this.meta = meta;
        this.grid = meta.grid();
    }

    public ObjectName name() {
        return name;
    }

    public ObjectMeta meta() {
        return meta;
    }

    /** The first stored chunk from this index on, or {@link Manifest#END}. */
    public int next(int index) throws DamageException {
        BitSet pages = pages();
        for (int page = pages.nextSetBit(PageTable.pageOf(index)); page >= 0; page = pages.nextSetBit(page + 1)) {
            int next = page(page).next(index);
            if (next != Manifest.END) {
                return next;
            }
        }
        return Manifest.END;
    }

    /** The first chunk of the page after the one that covers this chunk. */
    public static int afterPageOf(int index) {
        return PageTable.firstChunk(PageTable.pageOf(index) + 1);
    }

    /** Checks that the pages add up to the object, which for format 1 no single page shows. */
    public void check() throws DamageException {
        table();
    }

    /** The page that covers a chunk. */
    public Manifest around(int index) throws DamageException {
        return page(PageTable.pageOf(index));
    }

    /** Whether it lists the chunk, or is too damaged to tell. */
    boolean mayName(Version stamp, int index) {
        try {
            return around(index).stamp(index).equals(stamp);
        } catch (DamageException e) {
            return true;
        }
    }

    /** Null if the page is damaged. */
    @Nullable
    Manifest intactPage(int number) {
        try {
            return page(number);
        } catch (DamageException e) {
            return null;
        }
    }

    Manifest page(int number) throws DamageException {
        if (number != latestNumber) {
            latest = load(number);
            latestNumber = number;
        }
        return latest;
    }

    /** The pages that may be stored. The caller must not change the set. */
    BitSet pages() {
        PageTable known = storedTable();
        if (known != null) {
            return known.stored();
        }
        var all = new BitSet();
        all.set(0, PageTable.pages(grid));
        return all;
    }

    /** Reads every page if the table is not stored. The caller must not change it. */
    PageTable table() throws DamageException {
        PageTable known = storedTable();
        if (known != null) {
            return known;
        }
        var built = new PageTable(grid);
        for (int page = 0; page < PageTable.pages(grid); page++) {
            built.put(page, compose(page(page), page));
        }
        if (built.compose() != meta.crc()) {
            throw doesNotAddUp(0);
        }
        table = built;
        return built;
    }

    Manifest whole() throws DamageException {
        var whole = new Manifest.Builder();
        BitSet pages = table().stored();
        for (int page = pages.nextSetBit(0); page >= 0; page = pages.nextSetBit(page + 1)) {
            whole.addAll(page(page), 0, Manifest.END);
        }
        return whole.build();
    }

    /** The CRC32C of the first chunks. */
    int prefixCrc(int chunks) throws DamageException {
        int page = PageTable.pageOf(chunks);
        int first = PageTable.firstChunk(page);
        return Crc.CRC32C.concat(
                table().compose(page), page(page).compose(grid, first, chunks), grid.bytesBetween(first, chunks));
    }

    /** Remembers the table and these pages, which are about to change. Returns how many bytes that adds to the heap. */
    long keep(BitSet changing) {
        long bytes = tableRead ? 0 : (long) PageTable.pages(grid) * Integer.BYTES;
        BitSet own = pages();
        for (int page = changing.nextSetBit(0); page >= 0; page = changing.nextSetBit(page + 1)) {
            if (own.get(page) && !kept.containsKey(page)) {
                byte[] value = read(page);
                kept.put(page, value);
                bytes += value.length;
            }
        }
        return bytes;
    }

    private @Nullable PageTable storedTable() {
        if (!tableRead) {
            tableRead = true;
            if (PageTable.pages(grid) == 1) {
                table = new PageTable(grid);
                table.put(0, meta.crc());
            } else {
                byte[] value = kv.get(Layout.MANIFEST, Layout.pageTableKey(pool, name));
                PageTable found = value == null ? null : PageTable.decode(grid, value);
                tableDamaged = found != null && found.compose() != meta.crc();
                table = tableDamaged ? null : found;
            }
        }
        return table;
    }

    private Manifest load(int number) throws DamageException {
        PageTable known = storedTable();
        if (tableDamaged) {
            throw doesNotAddUp(number);
        }
        if (number >= PageTable.pages(grid) || (known != null && !known.stored().get(number))) {
            return Manifest.EMPTY;
        }
        int first = PageTable.firstChunk(number);
        int end = PageTable.endChunk(grid, number);
        Manifest page;
        try {
            page = Manifest.decodePage(read(number), first, end);
        } catch (IllegalArgumentException e) {
            throw new DamageException(name, first, "page " + number + " of its chunk list is lost or unreadable");
        }
        if (page.next(0) < first || page.end() > end || (known != null && compose(page, number) != known.crc(number))) {
            throw doesNotAddUp(number);
        }
        return page;
    }

    private byte[] read(int page) {
        byte[] value = kept.get(page);
        if (value == null) {
            value = kv.get(Layout.MANIFEST, Layout.pageKey(pool, name, page));
        }
        return value == null ? LOST : value;
    }

    private int compose(Manifest page, int number) {
        return page.compose(grid, PageTable.firstChunk(number), PageTable.endChunk(grid, number));
    }

    private DamageException doesNotAddUp(int page) {
        return new DamageException(name, PageTable.firstChunk(page), "its chunks' checksums do not add up to its own");
    }
}

package io.nacre.osd.store;

import io.nacre.merkle.Crc;
import io.nacre.protocol.object.Limits;
import io.nacre.protocol.object.Version;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The stamp and CRC of stored chunks of a large object, as runs of consecutive chunks with one stamp. A chunk that is
 * not listed is a hole: it reads as zeros, and takes no room. A manifest covers a whole object, one page of it, or the
 * chunks of one write. It is immutable.
 */
public final class Manifest {
    /** What a chunk takes in format 1, and about the most that it takes when it is a run of its own. */
    public static final int ENTRY_BYTES = Layout.VERSION_BYTES + Integer.BYTES;

    /** What {@link #next} returns after the last chunk. It is greater than every index. */
    public static final int END = Integer.MAX_VALUE;

    static final Manifest EMPTY = new Builder().build();

    /** Format 1 starts with an interval, whose top bit is clear. */
    private static final byte RUNS_TAG = (byte) 0x82;

    /** The tag of a manifest, or the four numbers that start a run. */
    private static final int MAX_HEADER_BYTES = 24;

    // An object that was built by small writes has a million runs, so they are not objects of their own.
    private final int runs;
    private final int[] firsts;
    private final int[] intervals;
    private final long[] counters;

    /** Where each run's CRCs end in {@link #crcs}. */
    private final int[] crcEnds;

    private final int[] crcs;

    private Manifest(Builder built) {
        runs = built.runs;
        firsts = built.firsts;
        intervals = built.intervals;
        counters = built.counters;
        crcEnds = built.crcEnds;
        crcs = built.crcs;
    }

    /** Throws {@link IllegalArgumentException} if the bytes are not what {@link #encode} gives. */
    public static Manifest decode(byte[] bytes) {
        if (bytes.length == 0 || bytes[0] != RUNS_TAG) {
            throw new IllegalArgumentException("a chunk list starts with an unknown tag");
        }
        Builder list = new Builder();
        try {
            for (ByteBuffer in = ByteBuffer.wrap(bytes).position(1); in.hasRemaining(); ) {
                int first = list.end + (int) varint(in);
                int count = (int) varint(in);
                var stamp = new Version((int) varint(in), varint(in));
                for (int i = 0; i < count; i++) {
                    list.add(first + i, stamp, in.getInt());
                }
            }
        } catch (BufferUnderflowException e) {
            throw new IllegalArgumentException("a chunk list is cut short", e);
        }
        return list.build();
    }

    /** Decodes a stored page of either format, which is to describe the chunks from {@code first} up to {@code end}. */
    static Manifest decodePage(byte[] bytes, int first, int end) {
        if (bytes.length > 0 && bytes[0] < 0) {
            return decode(bytes);
        }
        if (bytes.length != (end - first) * ENTRY_BYTES) {
            throw new IllegalArgumentException("a page of a chunk list has the wrong length");
        }
        Builder list = new Builder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        for (int index = first; index < end; index++) {
            Version stamp = Layout.version(in);
            int crc = in.getInt();
            if (!stamp.equals(Version.ZERO)) {
                list.add(index, stamp, crc);
            }
        }
        return list.build();
    }

    public byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate((runs + 1) * MAX_HEADER_BYTES + chunks() * Integer.BYTES);
        out.put(RUNS_TAG);
        for (int run = 0; run < runs; run++) {
            varint(out, firsts[run] - (run == 0 ? 0 : end(run - 1)));
            varint(out, end(run) - firsts[run]);
            varint(out, Integer.toUnsignedLong(intervals[run]));
            varint(out, counters[run]);
            for (int at = crcStart(run); at < crcEnds[run]; at++) {
                out.putInt(crcs[at]);
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    /** How many chunks it lists. */
    public int chunks() {
        return crcStart(runs);
    }

    /** The first listed chunk from this index on, or {@link #END}. */
    public int next(int index) {
        int run = runFrom(index);
        return run == runs ? END : Math.max(index, firsts[run]);
    }

    /** {@link Version#ZERO} for a hole. */
    public Version stamp(int index) {
        int run = runFrom(index);
        return run == runs || index < firsts[run] ? Version.ZERO : stampOf(run);
    }

    /** The CRC of a listed chunk. */
    public int crc(int index) {
        return crcIn(runFrom(index), index);
    }

    public boolean has(int index, Version stamp, int crc) {
        return next(index) == index && crc(index) == crc && stamp(index).equals(stamp);
    }

    /** The index after the last listed chunk. */
    int end() {
        return runs == 0 ? 0 : end(runs - 1);
    }

    /** The CRC32C of the chunks from {@code from} up to {@code to}, holes included, composed without their data. */
    int compose(ChunkGrid grid, int from, int to) {
        int crc = 0;
        int index = from;
        for (int run = runFrom(from); run < runs && firsts[run] < to; run++) {
            if (index < firsts[run]) {
                crc = withZeros(crc, grid.bytesBetween(index, firsts[run]));
                index = firsts[run];
            }
            for (int end = Math.min(to, end(run)); index < end; index++) {
                crc = Crc.CRC32C.concat(crc, crcIn(run, index), grid.length(index));
            }
        }
        return withZeros(crc, grid.bytesBetween(index, to));
    }

    /** The CRC32C of some bytes and the zeros that follow them. */
    static int withZeros(int crc, long zeros) {
        return Crc.CRC32C.concat(crc, Crc.CRC32C.ofZeros(zeros), zeros);
    }

    /** The chunks from {@code from} up to {@code to}: those of {@code top} where it has any, and otherwise these. */
    Manifest overlaid(Manifest top, int from, int to) {
        Builder list = new Builder();
        int index = from;
        for (int run = top.runFrom(from); run < top.runs && top.firsts[run] < to; run++) {
            int first = Math.max(from, top.firsts[run]);
            list.addAll(this, index, first);
            index = Math.min(to, top.end(run));
            list.addAll(top, first, index);
        }
        return list.addAll(this, index, to).build();
    }

    /** The first run that ends after the index, or {@link #runs}. */
    private int runFrom(int index) {
        int found = Arrays.binarySearch(firsts, 0, runs, index);
        int after = -found - 1;
        return found >= 0 ? found : after > 0 && index < end(after - 1) ? after - 1 : after;
    }

    private Version stampOf(int run) {
        return new Version(intervals[run], counters[run]);
    }

    private int end(int run) {
        return firsts[run] + crcEnds[run] - crcStart(run);
    }

    private int crcStart(int run) {
        return run == 0 ? 0 : crcEnds[run - 1];
    }

    private int crcIn(int run, int index) {
        return crcs[crcStart(run) + index - firsts[run]];
    }

    private static void varint(ByteBuffer out, long value) {
        long rest = value;
        for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
            out.put((byte) (rest | 0x80));
        }
        out.put((byte) rest);
    }

    private static long varint(ByteBuffer in) {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte part = in.get();
            value |= (part & 0x7fL) << shift;
            if (part >= 0) {
                return value;
            }
        }
    }

    /** Takes chunks in ascending order. It builds one manifest. */
    public static final class Builder {
        private int runs;
        private int[] firsts = new int[2];
        private int[] intervals = new int[2];
        private long[] counters = new long[2];
        private int[] crcEnds = new int[2];
        private int[] crcs = new int[16];
        private int chunks;
        private int end;

        public Builder add(int index, Version stamp, int crc) {
            if (index < end || index >= Limits.MAX_CHUNKS) {
                throw new IllegalArgumentException("chunk " + index + " is out of place in a chunk list");
            }
            if (runs == 0
                    || index > end
                    || counters[runs - 1] != stamp.counter()
                    || intervals[runs - 1] != stamp.interval()) {
                startRun(index, stamp);
            }
            if (chunks == crcs.length) {
                crcs = Arrays.copyOf(crcs, 2 * chunks);
            }
            crcs[chunks++] = crc;
            crcEnds[runs - 1] = chunks;
            end = index + 1;
            return this;
        }

        /** Adds the chunks that a manifest lists from {@code from} up to {@code to}. */
        Builder addAll(Manifest source, int from, int to) {
            for (int run = source.runFrom(from); run < source.runs && source.firsts[run] < to; run++) {
                Version stamp = source.stampOf(run);
                int stop = Math.min(to, source.end(run));
                for (int index = Math.max(from, source.firsts[run]); index < stop; index++) {
                    add(index, stamp, source.crcIn(run, index));
                }
            }
            return this;
        }

        public Manifest build() {
            return new Manifest(this);
        }

        private void startRun(int index, Version stamp) {
            if (runs == firsts.length) {
                firsts = Arrays.copyOf(firsts, 2 * runs);
                intervals = Arrays.copyOf(intervals, 2 * runs);
                counters = Arrays.copyOf(counters, 2 * runs);
                crcEnds = Arrays.copyOf(crcEnds, 2 * runs);
            }
            firsts[runs] = index;
            intervals[runs] = stamp.interval();
            counters[runs++] = stamp.counter();
        }
    }
}

package io.nacre.wire.host;

import java.util.Map;
import java.util.TreeMap;

/**
 * Knows which of a stream's packets are missing, and when to ask for them. Aeron asks for a gap only once all earlier
 * ones are filled, and again at a fixed pace. This asks for each as it opens, and again after twice the round trip,
 * then four times, and so on. It learns the round trip from the answers.
 */
final class GapDetector {
    interface Asker {
        void ask(int termId, int termOffset, int length);
    }

    private static final long MIN_WAIT_NS = 1_000_000L;
    private static final long MAX_WAIT_NS = 400_000_000L;

    /** Further gaps are found once they are the oldest. */
    private static final int MAX_GAPS = 1024;

    private record Gap(long end, long firstAskedNs, long waitNs, long dueNs) {}

    /** By their start. A position counts bytes from the start of the first term that was seen. */
    private final TreeMap<Long, Gap> gaps = new TreeMap<>();

    private boolean started;
    private int firstTermId;
    private long highest;
    private long roundTripNs;

    /** Notes a packet that covers {@code length} bytes of its term, and asks for what is missing just before it. */
    void onPacket(int termId, int offset, int length, long nowNs, Asker asker) {
        long start = position(termId, offset);
        if (start < highest) {
            fill(start, start + length, nowNs);
        } else if (start > highest && start - highest <= Driver.TERM_BYTES) {
            open(highest, start, nowNs, asker);
        }
        highest = Math.max(highest, start + length);
    }

    /** Aeron names its oldest gap each millisecond. This asks again for all that are due. */
    void onOldestGap(int termId, int offset, int length, long nowNs, Asker asker) {
        long start = position(termId, offset);
        gaps.headMap(start).clear();
        if (!gaps.containsKey(start)) {
            gaps.headMap(start + length).clear();
            open(start, start + length, nowNs, asker);
        }
        gaps.replaceAll((from, gap) -> {
            if (nowNs - gap.dueNs < 0) {
                return gap;
            }
            ask(from, gap.end, asker);
            long waitNs = Math.min(MAX_WAIT_NS, 2 * gap.waitNs);
            return new Gap(gap.end, gap.firstAskedNs, waitNs, nowNs + waitNs);
        });
    }

    private long position(int termId, int offset) {
        if (!started) {
            started = true;
            firstTermId = termId;
        }
        return (long) (termId - firstTermId) * Driver.TERM_BYTES + offset;
    }

    private void open(long start, long end, long nowNs, Asker asker) {
        if (gaps.size() >= MAX_GAPS) {
            gaps.pollLastEntry();
        }
        long waitNs = Math.max(MIN_WAIT_NS, Math.min(MAX_WAIT_NS, 2 * roundTripNs));
        gaps.put(start, new Gap(end, nowNs, waitNs, nowNs + waitNs));
        ask(start, end, asker);
    }

    private void fill(long start, long end, long nowNs) {
        for (Map.Entry<Long, Gap> hit = gaps.lowerEntry(end);
                end > start && hit != null && hit.getValue().end > start;
                hit = gaps.lowerEntry(hit.getKey())) {
            Gap gap = hit.getValue();
            gaps.remove(hit.getKey());
            if (hit.getKey() < start) {
                gaps.put(hit.getKey(), new Gap(start, gap.firstAskedNs, gap.waitNs, gap.dueNs));
            }
            if (gap.end > end) {
                if (gaps.size() < MAX_GAPS) {
                    gaps.put(end, gap);
                }
            } else {
                // Timed from the first request, which errs on the side of patience if a later one was answered.
                long sampleNs = Math.min(MAX_WAIT_NS, nowNs - gap.firstAskedNs);
                roundTripNs = roundTripNs == 0 ? sampleNs : roundTripNs + (sampleNs - roundTripNs) / 8;
            }
        }
    }

    /** A request cannot cross the end of a term. */
    private void ask(long start, long end, Asker asker) {
        for (long from = start; from < end; ) {
            int offset = Math.floorMod(from, Driver.TERM_BYTES);
            int length = (int) Math.min(end - from, Driver.TERM_BYTES - offset);
            asker.ask(firstTermId + (int) Math.floorDiv(from, Driver.TERM_BYTES), offset, length);
            from += length;
        }
    }
}

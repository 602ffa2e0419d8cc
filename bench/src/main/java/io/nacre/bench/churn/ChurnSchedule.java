package io.nacre.bench.churn;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Who joins, leaves and crashes when. It depends on the seed alone, so every placement meets the same one. */
record ChurnSchedule(int osds, Duration length, List<Event> events) {
    /** The pool's size. */
    static final int COPIES = 3;

    enum Kind {
        JOIN,
        LEAVE,
        CRASH
    }

    /** {@code members} counts the OSDs after the event. */
    record Event(long atNanos, Kind kind, int osd, int members) {}

    /** Events a minute. */
    record Rates(int joins, int leaves, int crashes) {}

    /** A departure that would leave fewer OSDs than copies waits for a join, and is dropped if none is left. */
    static ChurnSchedule draw(long seed, int osds, Duration length, Rates rates) {
        var random = new Random(seed);
        List<Kind> kinds = new ArrayList<>(Collections.nCopies(count(rates.joins, length), Kind.JOIN));
        kinds.addAll(Collections.nCopies(count(rates.leaves, length), Kind.LEAVE));
        kinds.addAll(Collections.nCopies(count(rates.crashes, length), Kind.CRASH));
        Collections.shuffle(kinds, random);
        long[] times = random.longs(kinds.size(), 0, length.toNanos()).sorted().toArray();
        List<Integer> members = new ArrayList<>(IntStream.range(0, osds).boxed().toList());
        List<Event> events = new ArrayList<>();
        int nextId = osds;
        for (long time : times) {
            int index = members.size() > COPIES ? 0 : kinds.indexOf(Kind.JOIN);
            if (index < 0) {
                break;
            }
            Kind kind = kinds.remove(index);
            int osd = kind == Kind.JOIN ? nextId++ : members.remove(random.nextInt(members.size()));
            if (kind == Kind.JOIN) {
                members.add(osd);
            }
            events.add(new Event(time, kind, osd, members.size()));
        }
        return new ChurnSchedule(osds, length, events);
    }

    int count(Kind kind) {
        return (int) events.stream().filter(event -> event.kind == kind).count();
    }

    private static int count(int perMinute, Duration length) {
        return (int) Math.round((double) perMinute * (double) length.toSeconds() / 60);
    }
}

package io.nacre.osd.replication;

import io.nacre.osd.context.Invariants;
import io.nacre.osd.peer.FollowerSession;
import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.peer.ToPrimary;
import io.nacre.osd.store.PgStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one owner of whom a primary waits for, and of what is therefore acknowledged. It awaits every acting member
 * (rule 1). It also awaits a recovery's target from just before the seal, and for the rest of the interval once that
 * target is nominated (rule 4).
 */
final class Quorum {
    private static final long NOTHING = -1;

    private static final class Member {
        final int osd;

        @Nullable
        FollowerSession session;

        /** The counter up to which it has synced, as it said in this session. */
        long synced = NOTHING;

        Member(int osd) {
            this.osd = osd;
        }
    }

    private final PgStore store;
    private final List<Member> members = new ArrayList<>();

    /** A target that is awaited but not yet nominated. It is the only member that may ever leave. */
    private @Nullable Member candidate;

    private List<FollowerSession> sessions = List.of();
    private long syncedHere = NOTHING;
    private long acknowledged = NOTHING;

    Quorum(PgStore store, List<Integer> otherMembers) {
        this.store = store;
        otherMembers.forEach(osd -> members.add(new Member(osd)));
    }

    /** The other OSDs that must sync a write before it is acknowledged. */
    List<Integer> awaited() {
        return members.stream().map(member -> member.osd).toList();
    }

    /** The counter of the last write that this OSD and every awaited one have synced (rule 1). It never falls. */
    long acknowledged() {
        long everywhere = syncedHere;
        for (Member member : members) {
            everywhere = Math.min(everywhere, member.synced);
        }
        acknowledged = Math.max(acknowledged, everywhere);
        return acknowledged;
    }

    /** Whether this OSD and every awaited one have synced exactly this copy's writes, in their current sessions. */
    boolean isLevel() {
        long last = store.last().counter();
        return syncedHere == last && members.stream().allMatch(member -> member.synced == last);
    }

    /** The awaited OSDs that have reported no sync in their current session. */
    List<Integer> unsynced() {
        return members.stream()
                .filter(member -> member.synced == NOTHING)
                .map(member -> member.osd)
                .toList();
    }

    /** The OSDs that have not synced the oldest unacknowledged write. {@code self} is this one. */
    List<Integer> lagging(int self) {
        long done = acknowledged();
        return Stream.concat(
                        syncedHere <= done ? Stream.of(self) : Stream.empty(),
                        members.stream().filter(member -> member.synced <= done).map(member -> member.osd))
                .toList();
    }

    void onSyncedHere(long counter) {
        syncedHere = Math.max(syncedHere, counter);
    }

    void onSynced(int osd, long counter) {
        if (counter > store.last().counter()) {
            throw Invariants.broken(
                    1,
                    store.pg(),
                    "osd." + osd + " has synced write " + counter + ", but the primary is at " + store.last());
        }
        member(osd).synced = counter;
    }

    /** Starts to wait for a recovered copy. It must come before the seal is sent (rule 4). */
    void awaitCandidate(FollowerSession session) {
        int osd = session.follower().id();
        if (candidate != null || awaited().contains(osd)) {
            throw Invariants.broken(
                    4, store.pg(), "osd." + osd + " is to be sealed while " + awaited() + " are awaited");
        }
        candidate = new Member(osd);
        members.add(candidate);
        setSession(osd, session);
    }

    boolean hasCandidate() {
        return candidate != null;
    }

    /** Stops waiting for the candidate, if there is one. That is safe, since the monitor has not heard of it. */
    void dropCandidate() {
        if (candidate != null) {
            members.remove(candidate);
            candidate = null;
            listSessions();
        }
    }

    /** The monitor may admit it at any time from now on, so it stays awaited until the interval ends (rule 4). */
    void nominateCandidate(long synced) {
        if (candidate == null) {
            throw Invariants.broken(4, store.pg(), "a target is nominated that was not awaited");
        }
        onSynced(candidate.osd, synced);
        candidate = null;
    }

    /** Ends an OSD's session and forgets what it said there (rule 3). {@code next} is its new session, if it has one. */
    void setSession(int osd, @Nullable FollowerSession next) {
        Member member = member(osd);
        if (member.session != null) {
            member.session.abandon();
        }
        member.session = next;
        member.synced = NOTHING;
        listSessions();
    }

    /** The sessions of the awaited OSDs. The list is replaced, never changed, when they change. */
    List<FollowerSession> sessions() {
        return sessions;
    }

    /** The awaited OSD's session in which a message came, or null if that session has ended. */
    @Nullable
    FollowerSession sessionOf(ToPrimary message) {
        for (FollowerSession session : sessions) {
            if (session.carries(message)) {
                return session;
            }
        }
        return null;
    }

    boolean isConnected(int osd) {
        FollowerSession session = member(osd).session;
        return session != null && session.isOpen();
    }

    boolean isConnectedToAll() {
        return sessions.size() == members.size() && !any(session -> !session.isOpen());
    }

    boolean any(Predicate<FollowerSession> test) {
        for (FollowerSession session : sessions) {
            if (test.test(session)) {
                return true;
            }
        }
        return false;
    }

    void sendToAll(PrimaryMessage message) {
        for (FollowerSession session : sessions) {
            session.send(message);
        }
    }

    void send(int osd, PrimaryMessage message) {
        FollowerSession session = member(osd).session;
        if (session != null) {
            session.send(message);
        }
    }

    private Member member(int osd) {
        for (Member member : members) {
            if (member.osd == osd) {
                return member;
            }
        }
        throw new IllegalArgumentException("PG " + store.pg() + " does not await osd." + osd);
    }

    private void listSessions() {
        sessions = members.stream()
                .map(member -> member.session)
                .filter(Objects::nonNull)
                .toList();
    }
}

package io.nacre.osd.recovery;

import io.nacre.osd.context.DamageListener;
import io.nacre.osd.delta.Challenger;
import io.nacre.osd.peer.FollowerMessage;
import io.nacre.osd.store.DamageException;
import io.nacre.osd.store.ObjectName;

/**
 * Sends the objects that the target wants: patches first, then large objects, then small ones. Each is read, or found
 * unchanged, in the same turn in which it is sent, so a push never carries anything older than a repop before it.
 */
final class Pusher {
    private final PushWindow window;
    private final Challenger challenger;
    private final SmallObjectPusher small;
    private final LargeObjectPusher large;
    private final DamageListener damage;

    Pusher(
            PushWindow window,
            Challenger challenger,
            SmallObjectPusher small,
            LargeObjectPusher large,
            DamageListener damage) {
        this.window = window;
        this.challenger = challenger;
        this.small = small;
        this.large = large;
        this.damage = damage;
    }

    void add(WantedObject object) {
        if (object.listed() != null && !object.listed().isSmall()) {
            large.add(object);
        } else {
            small.add(object);
        }
    }

    int backlog() {
        return small.backlog() + large.backlog() + challenger.unsettled();
    }

    void markPending(DirtyCells cells) {
        small.markPending(cells);
        large.markPending(cells);
    }

    boolean holdsWrites(ObjectName name) {
        return large.holdsWrites(name);
    }

    /** Sends at most one batch, and returns whether it did anything. An object may have changed size since it was listed. */
    boolean advance() {
        if (backlog() == 0 || window.isThrottled()) {
            return false;
        }
        Challenger.Patched patched = challenger.nextPatch();
        if (patched != null) {
            window.sendPatch(patched);
            return true;
        }
        try {
            return !window.isFull() && (large.advance(small::addWhole) || small.advance(large::add));
        } catch (DamageException e) {
            damage.onDamage(e);
            return true;
        }
    }

    /** Returns whether the message was an answer to a push. */
    boolean onMessage(FollowerMessage message, int bytes) {
        if (message instanceof FollowerMessage.Stored) {
            window.onStored();
        } else if (message instanceof FollowerMessage.Lacking lacking) {
            lacking.gaps().forEach(large::onLacking);
        } else if (message instanceof FollowerMessage.Candidates candidates) {
            challenger.count(bytes);
            challenger.onCandidates(candidates);
        } else if (message instanceof FollowerMessage.Rebuilt rebuilt) {
            challenger.count(bytes);
            challenger.onRebuilt(rebuilt);
        } else {
            return false;
        }
        return true;
    }
}

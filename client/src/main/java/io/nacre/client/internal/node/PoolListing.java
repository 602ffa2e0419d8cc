package io.nacre.client.internal.node;

import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import java.util.List;

/** Walks a pool in hash order, a page at a time. An object that exists throughout is listed exactly once. */
public final class PoolListing {
    /** Takes a page of names, and answers with how many it took when it is ready for the next. */
    public interface Pages {
        void accept(List<String> names, Callback<Integer> done);
    }

    private final PrimaryClient primaries;
    private final String pool;
    private final String prefix;
    private final Pages pages;
    private final Callback<Long> done;
    private long count;

    PoolListing(PrimaryClient primaries, String pool, String prefix, Pages pages, Callback<Long> done) {
        this.primaries = primaries;
        this.pool = pool;
        this.prefix = prefix;
        this.pages = pages;
        this.done = done;
    }

    void from(long hash) {
        primaries.read(pool, hash, new ReadOp.ListNames(hash, prefix), primaries.nowNs(), done.after(answer -> {
            if (!(answer.outcome() instanceof Outcome.Names page)) {
                done.fail(PrimaryClient.unexpected(answer.outcome()));
                return;
            }
            pages.accept(page.names(), done.after(taken -> {
                count += taken;
                if (!page.last()) {
                    from(page.nextHash());
                } else if (answer.pg().lastHash() != -1) {
                    from(answer.pg().lastHash() + 1);
                } else {
                    done.succeed(count);
                }
            }));
        }));
    }
}

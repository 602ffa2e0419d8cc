package io.nacre.bench.load;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cluster.CommandClient;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;

/** The clients of a load, each with its own connections. The requests in flight are spread evenly over them. */
final class LoadClients implements AutoCloseable {
    private record Member(CommandClient session, LongAdder writes) {}

    private final List<Member> members = new ArrayList<>();

    /** Holds a client once for each further request that it may have in flight. No thread ever finds it empty. */
    private final Queue<Member> free = new ConcurrentLinkedQueue<>();

    /** Fails at once for a missing pool or a wrong key, and keeps connecting out of the timing. */
    void connect(CommandContext context, String pool, int count, int threads) {
        for (int i = 0; i < count; i++) {
            CommandClient session = CommandClient.open(context);
            members.add(new Member(session, new LongAdder()));
            session.admin().describe(pool);
        }
        for (int i = 0; i < Math.max(count, threads); i++) {
            free.add(members.get(i % count));
        }
    }

    void put(String pool, String name, byte[] bytes) {
        Member member = free.remove();
        try {
            member.session.client().put(pool, name, bytes);
            member.writes.increment();
        } finally {
            free.add(member);
        }
    }

    byte[] get(String pool, String name) {
        Member member = free.remove();
        try {
            return member.session.client().get(pool, name);
        } finally {
            free.add(member);
        }
    }

    /** Of the writes that each client has made. */
    LongSummaryStatistics writes() {
        return members.stream().mapToLong(member -> member.writes.sum()).summaryStatistics();
    }

    ClusterMap map() {
        return members.get(0).session.admin().view().map();
    }

    @Override
    public void close() {
        members.forEach(member -> member.session.close());
    }
}

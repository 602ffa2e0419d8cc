package io.nacre.wire.host;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** The tasks that wait for a host's thread. Agrona's queues would need a JVM flag in every client. */
final class TaskQueue {
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();

    boolean offer(Runnable task) {
        if (size.incrementAndGet() > Host.MAX_TASKS) {
            size.decrementAndGet();
            return false;
        }
        return tasks.add(task);
    }

    /** Runs at most {@code limit} tasks, and returns how many. */
    int run(int limit) {
        for (int ran = 0; ran < limit; ran++) {
            Runnable task = tasks.poll();
            if (task == null) {
                return ran;
            }
            size.decrementAndGet();
            task.run();
        }
        return limit;
    }

    int size() {
        return size.get();
    }
}

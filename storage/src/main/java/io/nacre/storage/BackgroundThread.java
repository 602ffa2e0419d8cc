package io.nacre.storage;

import java.util.concurrent.locks.LockSupport;

/** A daemon thread that repeats a step until stopped. The step parks when it has nothing to do. */
final class BackgroundThread {
    private final Thread thread;
    private volatile boolean stopping;

    BackgroundThread(String name, Runnable step) {
        thread = new Thread(
                () -> {
                    while (!stopping) {
                        step.run();
                    }
                },
                name);
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    void unpark() {
        LockSupport.unpark(thread);
    }

    /** Waits for the step in progress even if interrupted, because the caller is about to free what it uses. */
    void stop() {
        stopping = true;
        boolean interrupted = false;
        while (thread.isAlive()) {
            unpark();
            try {
                thread.join(10);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}

package io.nacre.tools.objects;

import io.nacre.client.internal.TransferWatcher;
import io.nacre.tools.cli.Output;
import io.nacre.tools.cli.Progress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Shows one transfer's progress. The waiting thread draws, so a terminal that blocks cannot stall the client. */
final class TransferBar implements TransferWatcher {
    private static final int POLL_MILLIS = 100;

    private record Mark(long position, long total) {}

    private volatile Mark mark = new Mark(0, 0);

    @Override
    public void reached(long position, long total) {
        mark = new Mark(position, total);
    }

    /** Returns once the transfer has ended, in whatever way, and the bar is gone. */
    void showUntil(CompletableFuture<?> transfer, Output out, String task) {
        while (mark.position == 0) {
            if (ends(transfer)) {
                return;
            }
        }
        long total = mark.total;
        try (Progress progress = out.byteProgress(task, total == 0 ? -1 : total)) {
            long shown = 0;
            while (!ends(transfer)) {
                long position = mark.position;
                progress.step(position - shown);
                shown = position;
            }
        }
    }

    private static boolean ends(CompletableFuture<?> transfer) {
        try {
            transfer.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            // The caller reports it.
        }
        return true;
    }
}

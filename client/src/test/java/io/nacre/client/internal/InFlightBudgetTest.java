package io.nacre.client.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.client.NacreException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class InFlightBudgetTest {
    @Test
    void aFullBudgetTimesOutOnlyWhileNothingMoves() throws InterruptedException {
        InFlightBudget budget = new InFlightBudget(Duration.ofMillis(700));
        int charge = budget.take(InFlightBudget.MAX_BYTES / 2);
        budget.take(InFlightBudget.MAX_BYTES / 2);
        assertThatThrownBy(() -> budget.take(1)).isInstanceOf(NacreException.Unavailable.class);

        var waiting = CompletableFuture.supplyAsync(() -> budget.take(charge));
        for (int i = 0; i < 100; i++) {
            budget.onProgress();
            Thread.sleep(10);
        }
        budget.give(charge);
        assertThat(waiting.join()).isEqualTo(charge);
    }
}

package dev.bursar.edge.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class FailedAuthenticationsTest {
    private static final Refusal WRONG_KEY = new Refusal(ErrorCode.INVALID_API_KEY, "Wrong.");
    private static final int PLACES = 3;

    private final VirtualTimeScheduler loop = VirtualTimeScheduler.create();
    private final FailedAuthentications failures =
            new FailedAuthentications(10 * PLACES, Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));

    private List<CompletableFuture<Object>> refuse(int count, Refusal refusal) {
        return Stream.generate(() -> failures.refuse(refusal, loop).toFuture())
                .limit(count)
                .toList();
    }

    @BeforeEach
    void theFirstOfASecondAreRefusedAtOnce() {
        assertThat(refuse(FailedAuthentications.UNDELAYED_PER_SECOND, WRONG_KEY))
                .allMatch(CompletableFuture::isCompletedExceptionally);
    }

    @Test
    void theRestWaitWhileThereArePlaces() {
        List<CompletableFuture<Object>> delayed = refuse(PLACES, WRONG_KEY);
        assertThat(delayed).noneMatch(CompletableFuture::isDone);
        assertThat(refuse(1, WRONG_KEY)).allMatch(CompletableFuture::isCompletedExceptionally);

        loop.advanceTimeBy(FailedAuthentications.DELAY);

        assertThat(delayed)
                .allSatisfy(refused ->
                        assertThatThrownBy(() -> refused.getNow(null)).hasCause(WRONG_KEY));
        assertThat(refuse(PLACES, WRONG_KEY)).noneMatch(CompletableFuture::isDone);
    }

    @Test
    void aClientThatLeavesGivesBackItsPlace() {
        refuse(PLACES, WRONG_KEY).forEach(waiting -> waiting.cancel(false));

        assertThat(refuse(PLACES, WRONG_KEY)).noneMatch(CompletableFuture::isDone);
    }

    @Test
    void anOutageIsReportedAtOnce() {
        assertThat(refuse(1, Refusal.storeUnavailable())).allMatch(CompletableFuture::isCompletedExceptionally);
    }
}

package dev.bursar.kernel.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class FairPermitsTest {
    private static final Duration BRIEFLY = Duration.ofMillis(20);
    private static final Requester A = new Requester(new TenantId("ten_a"), "key");
    private static final Requester B = new Requester(new TenantId("ten_b"), "key");

    @Test
    void aTenantAtItsLimitWaitsAndAnotherDoesNot() {
        FairPermits permits = new FairPermits(2, 1, 100);
        permits.acquire(A, BRIEFLY).orElseThrow();

        assertThat(permits.acquire(A, BRIEFLY)).isEmpty();
        assertThat(permits.acquire(B, BRIEFLY)).isPresent();
    }

    @Test
    void aPermitGoesPastThoseWhoGaveUpToOneWhoWaits() {
        FairPermits permits = new FairPermits(1, 1, 100);
        FairPermits.Permit first = permits.acquire(A, BRIEFLY).orElseThrow();
        assertThat(permits.acquire(B, BRIEFLY)).isEmpty();
        CompletableFuture<Optional<FairPermits.Permit>> patient =
                CompletableFuture.supplyAsync(() -> permits.acquire(B, Duration.ofMinutes(1)));

        first.close();

        assertThat(patient.join()).isPresent();
        assertThat(permits.acquire(A, BRIEFLY)).isEmpty();
    }

    @Test
    @Timeout(30)
    void aKeyPastItsShareOfPlacesIsRefusedAtOnce() {
        FairPermits permits = new FairPermits(1, 1, 3);
        permits.acquire(A, BRIEFLY).orElseThrow();

        assertThat(permits.acquire(A, Duration.ofHours(1))).isEmpty();
    }
}

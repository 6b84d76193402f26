package dev.bursar.kernel.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OriginsTest {
    private static final TenantId STALLED = new TenantId("ten_stalled");
    private static final String ADDRESS = "192.0.2.1";

    private final Semaphore vaultAnswers = new Semaphore(0);

    private final PersonalData people = new PersonalData() {
        @Override
        public Alias keep(TenantId tenantId, String holder, String text) {
            if (tenantId.equals(STALLED)) {
                vaultAnswers.acquireUninterruptibly();
            }
            return aliasOf(tenantId, holder, text);
        }

        @Override
        public Alias aliasOf(TenantId tenantId, String holder, String text) {
            return new Alias(text);
        }

        @Override
        public Map<Alias, String> read(TenantId tenantId, Collection<Alias> aliases) {
            return Map.of();
        }
    };

    @Test
    void aTenantWhoseVaultStallsLosesOnlyItsOwnAddresses() {
        int requests = 8;
        try (Origins origins = new Origins(people)) {
            List<CompletableFuture<Stamp>> stalled = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> origins.mark(Stamp.system(STALLED, Instant.EPOCH), ADDRESS),
                            work -> new Thread(work).start()))
                    .limit(requests)
                    .toList();
            assertThat(stalled)
                    .allSatisfy(stamp -> assertThat(stamp.join().origin()).isNull());

            Stamp other = origins.mark(Stamp.system(new TenantId("ten_other"), Instant.EPOCH), ADDRESS);

            assertThat(other.origin()).isEqualTo(new Alias(ADDRESS));
        } finally {
            vaultAnswers.release(requests);
        }
    }
}

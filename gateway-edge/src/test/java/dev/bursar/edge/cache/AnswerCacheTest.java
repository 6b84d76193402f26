package dev.bursar.edge.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnswerCacheTest {
    private static final int LIMIT = 10_000_000;

    private final MemoryAccount account = new MemoryAccount(LIMIT);
    private final AnswerCache cache = new AnswerCache(account, Clock.systemUTC());

    private static AnswerCache.Key key(int number) {
        return new AnswerCache.Key(TenantId.PLATFORM, null, "digest" + number);
    }

    private void put(int number) {
        cache.put(key(number), new byte[100_000], false, Money.ZERO, Duration.ofHours(1));
    }

    @Test
    void aReplacedEntryCountsOnce() {
        put(1);
        cache.remember(key(0), new float[100], key(1));
        long once = account.used();

        put(1);
        cache.remember(key(0), new float[100], key(1));

        assertThat(account.used()).isEqualTo(once).isGreaterThan(100_000);
    }

    @Test
    void itGivesWayToRequests() {
        IntStream.range(0, 14).forEach(this::put);
        long full = cache.bytes();

        account.open(new Requester(TenantId.PLATFORM, "key")).take(LIMIT * 7L / 8);

        assertThat(cache.bytes()).isPositive().isLessThan(full);
        assertThat(account.used()).isLessThanOrEqualTo(LIMIT);
    }
}

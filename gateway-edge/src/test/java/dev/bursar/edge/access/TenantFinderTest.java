package dev.bursar.edge.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.scheduler.Schedulers;

class TenantFinderTest {
    private static final TenantId TENANT = new TenantId("ten_1");

    private final Map<String, TenantId> stored = new ConcurrentHashMap<>();
    private final AtomicInteger reads = new AtomicInteger();

    private final Queries queries = new Queries() {
        @Override
        @SuppressWarnings("unchecked")
        public <R> R ask(Query<R> query) {
            reads.incrementAndGet();
            return (R) Map.copyOf(stored);
        }
    };

    private final ChangeFeed liveFeed = new ChangeFeed() {
        @Override
        public void subscribe(Listener listener) {}

        @Override
        public boolean isLive() {
            return true;
        }

        @Override
        public void requireConnected() {}

        @Override
        public void announceAll() {}
    };

    @Test
    void anUnknownKeyIsReadOnceAndWorksAsSoonAsItIsIssued() {
        try (TenantFinder finder = new TenantFinder(queries, liveFeed)) {
            assertThat(finder.ofKey("hash", Schedulers.immediate()).block()).isNull();
            assertThat(finder.ofKey("hash", Schedulers.immediate()).block()).isNull();
            assertThat(reads).hasValue(1);

            stored.put("hash", TENANT);
            finder.tenantChanged(TENANT);

            assertThat(finder.ofKey("hash", Schedulers.immediate()).block()).isEqualTo(TENANT);
        }
    }
}

package dev.bursar.kernel.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BoundedPoolTest {
    @Test
    void takesAsManyTasksAsItHasThreadsAndPlacesAndThenRunsThemAll() throws InterruptedException {
        Semaphore gate = new Semaphore(0);
        CountDownLatch done = new CountDownLatch(5);
        Runnable task = () -> {
            gate.acquireUninterruptibly();
            done.countDown();
        };
        try (BoundedPool pool = new BoundedPool("test", 2, 3)) {
            assertThat(IntStream.range(0, 7).filter(each -> pool.offer(task)).count())
                    .isEqualTo(5);
            assertThatThrownBy(() -> pool.execute(task)).isInstanceOf(RejectedExecutionException.class);
            gate.release(6);
            assertThat(done.await(10, TimeUnit.SECONDS)).isTrue();
            assertThat(pool.offer(task)).isTrue();
        }
    }

    @Test
    void aFloodLeavesAThreadAndPlacesToOthers() throws InterruptedException {
        Semaphore gate = new Semaphore(0);
        CountDownLatch otherTenant = new CountDownLatch(1);
        try (BoundedPool pool = new BoundedPool("test", 2, 98)) {
            Executor flood = pool.sharedBy(requester("a", "flood"));
            assertThatThrownBy(
                            () -> IntStream.range(0, 30).forEach(each -> flood.execute(gate::acquireUninterruptibly)))
                    .isInstanceOf(RejectedExecutionException.class);
            pool.sharedBy(requester("a", "other")).execute(() -> {});
            pool.sharedBy(requester("b", "any")).execute(otherTenant::countDown);
            assertThat(otherTenant.await(10, TimeUnit.SECONDS)).isTrue();
            gate.release(30);
        }
    }

    @Test
    void tenantsTakeTurnsAndSoDoTheirKeys() throws InterruptedException {
        Semaphore gate = new Semaphore(0);
        List<String> order = new CopyOnWriteArrayList<>();
        BoundedPool pool = new BoundedPool("test", 1, 100);
        pool.execute(gate::acquireUninterruptibly);
        for (String name : List.of("a1", "a1", "a1", "a2", "b1", "b1")) {
            pool.sharedBy(requester(name.substring(0, 1), name)).execute(() -> order.add(name));
        }
        gate.release();
        pool.finish(Duration.ofSeconds(10));
        assertThat(order).containsExactly("a1", "b1", "a2", "b1", "a1", "a1");
    }

    private static Requester requester(String tenant, String key) {
        return new Requester(new TenantId(tenant), key);
    }
}

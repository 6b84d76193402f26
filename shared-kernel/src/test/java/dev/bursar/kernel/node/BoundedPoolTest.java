package dev.bursar.kernel.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CountDownLatch;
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
}

package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;

/** Gives each test a new tenant on the shared node, and a fake provider of its own. */
public abstract class EndToEndTest {
    protected final FakeOpenAi provider = new FakeOpenAi();
    protected final TestTenant tenant = SharedNode.BURSAR.newTenant();

    @AfterEach
    void stopProvider() {
        provider.close();
    }

    @AfterEach
    void nothingHasBlockedAnEventLoop() {
        assertThat(BlockingCalls.drain()).isEmpty();
    }

    /** Runs the task this many times at once. */
    protected static <T> List<T> concurrently(int times, IntFunction<T> task) {
        ExecutorService threads = Executors.newFixedThreadPool(times);
        try {
            List<CompletableFuture<T>> results = IntStream.range(0, times)
                    .mapToObj(index -> CompletableFuture.supplyAsync(() -> task.apply(index), threads))
                    .toList();
            return results.stream().map(CompletableFuture::join).toList();
        } finally {
            threads.shutdownNow();
        }
    }
}

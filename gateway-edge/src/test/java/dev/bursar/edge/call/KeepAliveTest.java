package dev.bursar.edge.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.test.scheduler.VirtualTimeScheduler;

class KeepAliveTest {
    @Test
    void aSilentStreamIsPingedUntilItEnds() {
        VirtualTimeScheduler time = VirtualTimeScheduler.create();
        Flux<byte[]> frames =
                Flux.just("a", "b").delayElements(Duration.ofSeconds(70), time).map(text -> text.getBytes(UTF_8));

        CompletableFuture<List<String>> sent = KeepAlive.between(frames, () -> ".".getBytes(UTF_8), () -> {}, time)
                .map(frame -> new String(frame, UTF_8))
                .collectList()
                .toFuture();
        time.advanceTimeBy(Duration.ofSeconds(140));

        assertThat(String.join("", sent.getNow(List.of()))).matches("\\.{3}a\\.{2,3}b");
    }
}

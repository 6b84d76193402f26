package dev.bursar.edge.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchedReadsTest {
    @Test
    void aFloodCostsOneQueryAndWhoComesAfterItIsInThatQuery() {
        List<List<String>> queries = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> started = new CompletableFuture<>();
        CompletableFuture<Void> resume = new CompletableFuture<>();
        try (BatchedReads<String, Integer> reads = new BatchedReads<>("test", keys -> {
            queries.add(keys);
            started.complete(null);
            resume.join();
            return queries.size() == 1 ? Map.of() : Map.of("new", 7);
        })) {
            CompletableFuture<Optional<Integer>> early = reads.read("new");
            started.join();
            List<CompletableFuture<Optional<Integer>>> flood = IntStream.range(0, 1_000)
                    .mapToObj(index -> reads.read("junk" + index % 500))
                    .toList();
            CompletableFuture<Optional<Integer>> late = reads.read("new");
            resume.complete(null);

            assertThat(early.join()).isEmpty();
            assertThat(late.join()).contains(7);
            assertThat(flood).allMatch(result -> result.join().isEmpty());
            assertThat(queries).map(List::size).containsExactly(1, 501);
        }
    }

    @Test
    void aFailedQueryFailsOnlyItsOwnBatch() {
        try (BatchedReads<String, Integer> reads = new BatchedReads<>("test", keys -> {
            if (keys.contains("down")) {
                throw Refusal.storeUnavailable();
            }
            return Map.of("up", 1);
        })) {
            assertThatThrownBy(reads.read("down")::join).hasCauseInstanceOf(Refusal.class);
            assertThat(reads.read("up").join()).contains(1);
        }
    }
}

package dev.bursar.edge.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LotteryTest {
    @Test
    void weightsHoldForTheFirstPlaceAndForTheNext() {
        Random random = new Random(20300101);
        List<List<Integer>> orders = Stream.generate(() -> Lottery.order(List.of(1, 0, 3, 6), weight -> weight, random))
                .limit(100_000)
                .toList();
        Map<Integer, Long> first =
                orders.stream().collect(Collectors.groupingBy(order -> order.get(0), Collectors.counting()));

        assertThat(first).containsOnlyKeys(1, 3, 6);
        first.forEach((weight, count) -> assertThat(count).isBetween(weight * 10_000L - 500, weight * 10_000L + 500));
        assertThat(orders.stream()
                        .filter(order -> order.equals(List.of(6, 3, 1)))
                        .count())
                .isBetween(44_500L, 45_500L);
    }
}

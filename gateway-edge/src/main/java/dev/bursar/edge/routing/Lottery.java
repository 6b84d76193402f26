package dev.bursar.edge.routing;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;

final class Lottery {
    private Lottery() {}

    /** A random order, in which each comes next with a chance in proportion to its weight. Those of no weight are left out. */
    static <T> List<T> order(List<T> items, ToDoubleFunction<T> weight, RandomGenerator random) {
        return items.stream()
                .filter(item -> weight.applyAsDouble(item) > 0)
                .map(item -> Map.entry(item, random.nextExponential() / weight.applyAsDouble(item)))
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .toList();
    }
}

package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.access.Labels;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Which models a call may reach.
 *
 * @param defaults the list for a call whose metadata matches no entry
 * @param metadata a list for each name and value; those that match are joined
 */
public record ModelRules(List<String> defaults, Map<String, Map<String, List<String>>> metadata) {
    public List<String> listFor(Labels labels) {
        List<List<String>> matched = labels.values().entrySet().stream()
                .flatMap(label -> Stream.ofNullable(
                        metadata.getOrDefault(label.getKey(), Map.of()).get(label.getValue())))
                .toList();
        return matched.isEmpty()
                ? defaults
                : matched.stream().flatMap(List::stream).toList();
    }
}

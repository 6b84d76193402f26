package dev.bursar.query.trace;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.trace.Trace;
import dev.bursar.kernel.trace.Trace.Span;
import dev.bursar.kernel.trace.Trace.Step;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Nests spans by their parents. Clients choose the ids, so they may repeat, form a loop or go very deep; each span is still shown once. */
final class SpanTree {
    private static final int DEEPEST = 50;

    private final List<Step> steps;
    private final Map<String, List<Step>> attempts;
    private final Map<String, List<Step>> children;
    private final Set<String> placed = new HashSet<>();

    /** @param attempts by their calls' request ids */
    SpanTree(List<Step> steps, Map<String, List<Step>> attempts) {
        this.steps = steps;
        this.attempts = attempts;
        this.children =
                steps.stream().collect(Collectors.groupingBy(step -> requireNonNullElse(step.parentSpanId(), "")));
    }

    List<Span> roots() {
        Set<String> ids = steps.stream().map(Step::spanId).collect(Collectors.toSet());
        List<Span> roots = place(
                steps.stream()
                        .filter(step -> !ids.contains(step.parentSpanId()))
                        .toList(),
                0);
        roots.addAll(place(steps, 0));
        roots.sort(Comparator.comparing(span -> span.step().startedAt()));
        return roots;
    }

    private List<Span> place(List<Step> siblings, int depth) {
        List<Span> spans = new ArrayList<>();
        for (Step step : siblings) {
            if (depth < DEEPEST && placed.add(step.requestId())) {
                List<Span> below = new ArrayList<>();
                attempts.getOrDefault(step.requestId(), List.of())
                        .forEach(attempt ->
                                below.add(new Span(attempt, BigInteger.valueOf(attempt.costNanosUsd()), List.of())));
                below.addAll(place(children.getOrDefault(step.spanId(), List.of()), depth + 1));
                spans.add(new Span(
                        step,
                        // A call's cost already includes its attempts'.
                        below.stream()
                                .filter(span -> span.step().kind() != Trace.Kind.ATTEMPT)
                                .map(Span::totalCostNanosUsd)
                                .reduce(BigInteger.valueOf(step.costNanosUsd()), BigInteger::add),
                        below));
            }
        }
        return spans;
    }
}

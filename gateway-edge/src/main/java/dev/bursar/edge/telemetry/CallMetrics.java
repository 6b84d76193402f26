package dev.bursar.edge.telemetry;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.mcp.ToolUse;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** No label is anything that a tenant can choose, so the number of series is bounded. */
final class CallMetrics {
    private static final Duration[] BOUNDS = LongStream.of(
                    10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 30_000, 60_000, 300_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);
    private static final int LAST_POSITION = 5;

    private final MeterRegistry meters;
    private final Map<Kind, Series> series = new ConcurrentHashMap<>();
    private final Map<String, Usage> usage = new ConcurrentHashMap<>();
    private final List<Counter> positions;

    private record Kind(String endpoint, String provider, String status) {}

    private record Series(Counter calls, Timer duration, Timer firstToken) {}

    private record Usage(Counter input, Counter output, Counter cost) {}

    CallMetrics(MeterRegistry meters) {
        this.meters = meters;
        this.positions = IntStream.rangeClosed(0, LAST_POSITION)
                .mapToObj(position -> meters.counter(
                        "bursar.failover.position", "position", position + (position == LAST_POSITION ? "+" : "")))
                .toList();
    }

    /** @param firstFrameMs negative unless the call was a stream that had one */
    void record(EndedCall call, long firstFrameMs) {
        Route route = call.route();
        boolean tool = call.trail().mcp() != null;
        Series own = series.computeIfAbsent(
                new Kind(
                        call.call().endpoint(),
                        tool
                                ? ToolUse.MCP
                                : route == null ? "none" : route.provider().name(),
                        route == null && !tool
                                ? "refused"
                                : call.outcome().status().wireName()),
                this::register);
        own.calls().increment();
        own.duration().record(call.outcome().latencyMs(), TimeUnit.MILLISECONDS);
        if (firstFrameMs >= 0) {
            own.firstToken().record(firstFrameMs, TimeUnit.MILLISECONDS);
        }
        if (call.outcome().status() == CallStatus.SUCCEEDED && !tool) {
            long targets = call.tries().isEmpty()
                    ? 1
                    : call.tries().stream()
                            .map(Trail.Try::destination)
                            .distinct()
                            .count();
            positions.get((int) Math.min(targets - 1, LAST_POSITION)).increment();
        }
        Optional.ofNullable(call.trail().cacheStatus())
                .ifPresent(status -> meters.counter("bursar.cache.lookups", "result", status.wireName())
                        .increment());
    }

    void addUsage(String provider, Amounts used) {
        Usage own = usageOf(provider);
        own.input().increment((double) used.tokens().input());
        own.output().increment((double) used.tokens().output());
        own.cost().increment(used.costNanosUsd().nanos() / 1e9);
    }

    private Usage usageOf(String provider) {
        return usage.computeIfAbsent(
                provider,
                name -> new Usage(
                        meters.counter("bursar.tokens", "provider", name, "kind", "input"),
                        meters.counter("bursar.tokens", "provider", name, "kind", "output"),
                        meters.counter("bursar.cost.usd", "provider", name)));
    }

    private Series register(Kind kind) {
        // A provider's usage is shown from its first call on, also while it is zero.
        usageOf(kind.provider());
        Tags provider = Tags.of("provider", kind.provider());
        return new Series(
                meters.counter("bursar.calls", provider.and("endpoint", kind.endpoint(), "status", kind.status())),
                Timer.builder("bursar.call.duration")
                        .tags(provider)
                        .serviceLevelObjectives(BOUNDS)
                        .register(meters),
                Timer.builder("bursar.first.token")
                        .tags(provider)
                        .serviceLevelObjectives(BOUNDS)
                        .register(meters));
    }
}

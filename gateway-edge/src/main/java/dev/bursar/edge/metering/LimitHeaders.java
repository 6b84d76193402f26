package dev.bursar.edge.metering;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a client how much is left of the tightest limit of each kind, or which limit has refused it. */
public final class LimitHeaders {
    /** Requests and tokens have OpenAI's names, which clients already pace themselves by. */
    private static final Map<Metric, String> SUFFIXES =
            Map.of(Metric.REQUESTS, "requests", Metric.TOKENS, "tokens", Metric.COST, "nanos-usd");

    private static final String LIMIT_ID = "x-bursar-limit-id";

    private LimitHeaders() {}

    /** @param own what this call has taken since the limits were read */
    public static void ofAnswer(List<Headroom> rooms, Amounts own, Instant now, BiConsumer<String, String> header) {
        Map<Metric, Headroom> tightest = new EnumMap<>(Metric.class);
        rooms.forEach(room -> tightest.merge(
                room.rule().metric(), room, (one, other) -> one.remaining() <= other.remaining() ? one : other));
        tightest.forEach((metric, room) -> {
            String suffix = SUFFIXES.get(metric);
            if (suffix != null) {
                header.accept("x-ratelimit-limit-" + suffix, Long.toString(room.cap()));
                header.accept(
                        "x-ratelimit-remaining-" + suffix,
                        Long.toString(Math.max(0, room.remaining() - own.of(metric))));
                Optional.ofNullable(resetOf(room))
                        .ifPresent(at -> header.accept(
                                "x-ratelimit-reset-" + suffix,
                                Duration.between(now, at).plusNanos(999_999_999).toSeconds() + "s"));
            }
        });
    }

    public static Optional<LimitId> limitOf(Refusal refusal) {
        return Optional.ofNullable(refusal.headers().get(LIMIT_ID)).map(LimitId::new);
    }

    static Map<String, String> ofRefusal(Headroom room) {
        Map<String, String> headers = new HashMap<>(Map.of(
                LIMIT_ID,
                room.rule().limitId().value(),
                "x-bursar-limit-metric",
                room.rule().metric().wireName(),
                "x-bursar-limit-cap",
                Long.toString(room.cap()),
                "x-bursar-limit-used",
                Long.toString(room.tally().used())));
        Optional.ofNullable(resetOf(room)).ifPresent(at -> headers.put("x-bursar-limit-resets-at", at.toString()));
        return headers;
    }

    /** When the limit next makes room. A token's whole life is a window that ends, but does not reset. */
    static @Nullable Instant resetOf(Headroom room) {
        return Stream.of(
                        room.rule().period() == Period.LIFETIME
                                ? null
                                : room.window().until(),
                        room.rule().timing().endAt())
                .filter(Objects::nonNull)
                .min(Instant::compareTo)
                .orElse(null);
    }
}

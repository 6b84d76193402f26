package dev.bursar.edge.access;

import dev.bursar.kernel.access.TokenLimit;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.RateUnit;
import dev.bursar.kernel.limit.Timing;
import dev.bursar.kernel.limit.Window;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** Reads the caps in a token's claims. One that cannot be read makes the token invalid, since ignoring it would lift a cap. */
final class TokenLimits {
    private static final int MOST = 10;

    /** A call can still be waiting for room when its token expires. */
    private static final Duration AFTER_EXPIRY = Duration.ofHours(1);

    private static final Instant LATEST = Instant.parse("9000-01-01T00:00:00Z");

    private TokenLimits() {}

    static List<TokenLimit> of(Token token) {
        List<TokenLimit> limits = new ArrayList<>();
        for (LimitKind kind : List.of(LimitKind.USAGE_LIMIT, LimitKind.RATE_LIMIT)) {
            String claim = kind.wireName() + "s";
            JsonNode value = token.json(claim);
            List<JsonNode> entries =
                    value.isArray() ? value.valueStream().toList() : value.isNull() ? List.of() : List.of(value);
            for (int index = 0; index < entries.size(); index++) {
                String name = claim + "[" + index + "]";
                try {
                    if (index == MOST) {
                        throw new IllegalArgumentException("is one too many");
                    }
                    if (isActive(entries.get(index))) {
                        limits.add(new TokenLimit(
                                kind,
                                name,
                                ruleOf(kind, entries.get(index), new LimitId(token.id() + "." + name), token)));
                    }
                } catch (IllegalArgumentException | ArithmeticException fault) {
                    throw Token.invalid("has a limit that cannot be used: " + name + " " + fault.getMessage());
                }
            }
        }
        return List.copyOf(limits);
    }

    private static boolean isActive(JsonNode limit) {
        return !limit.path("status").asString("").equalsIgnoreCase("inactive");
    }

    private static LimitRule ruleOf(LimitKind kind, JsonNode limit, LimitId id, Token token) {
        boolean rate = kind == LimitKind.RATE_LIMIT;
        Metric metric = choice(
                limit, "type", rate ? List.of(Metric.REQUESTS, Metric.TOKENS) : List.of(Metric.COST, Metric.TOKENS));
        Period period = rate
                ? choice(limit, "unit", List.of(RateUnit.values())).period()
                : limit.hasNonNull("periodic_reset")
                        ? choice(
                                limit,
                                "periodic_reset",
                                List.of(Period.DAILY, Period.WEEKLY, Period.MONTHLY, Period.QUARTERLY))
                        : Period.LIFETIME;
        // The counter of a token's whole life ends with the token.
        Window life = period == Period.LIFETIME
                ? new Window(
                        Instant.EPOCH,
                        Collections.min(List.of(token.expiresAt(), LATEST)).plus(AFTER_EXPIRY))
                : null;
        return new LimitRule(
                id,
                "token",
                period,
                new Timing(Timing.ALWAYS.timezone(), null, null, false, life),
                Instant.EPOCH,
                metric,
                cap(limit, rate ? "value" : "credit_limit", metric),
                Alerts.NONE);
    }

    private static <T extends WireName> T choice(JsonNode limit, String field, List<T> choices) {
        try {
            return WireName.parse(choices, limit.path(field).stringValue(""));
        } catch (IllegalArgumentException fault) {
            throw new IllegalArgumentException("needs " + field + ", which " + fault.getMessage(), fault);
        }
    }

    private static long cap(JsonNode limit, String field, Metric metric) {
        if (!limit.path(field).isNumber()) {
            throw new IllegalArgumentException("needs a number as " + field);
        }
        // The claims were read as binary floating point, which can add digits.
        return metric.amountOf(new BigDecimal(limit.path(field).toString()).round(MathContext.DECIMAL64));
    }
}

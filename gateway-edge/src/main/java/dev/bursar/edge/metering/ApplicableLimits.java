package dev.bursar.edge.metering;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.money.Money;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The budgets and quotas that one call counts against. */
public final class ApplicableLimits {
    public static final ApplicableLimits NONE = new ApplicableLimits(List.of());

    private final List<LimitView> limits;

    private ApplicableLimits(List<LimitView> limits) {
        this.limits = limits;
    }

    public static ApplicableLimits of(Caller caller, String model, Route route) {
        Access access = caller.access();
        return new ApplicableLimits(Stream.of(
                        access.tenantId(),
                        access.owner().workspaceId(),
                        access.owner().memberId(),
                        access.keyId())
                .filter(Objects::nonNull)
                .flatMap(owner -> caller.tenant().limitsOwnedBy(owner.toString()).stream())
                .filter(limit -> {
                    List<String> models = limit.settings().models();
                    return models == null || models.contains(model) || !Collections.disjoint(models, route.aliases());
                })
                .toList());
    }

    List<LimitRule> rules() {
        return limits.stream()
                .map(limit -> new LimitRule(
                        limit.id(),
                        null,
                        limit.settings().period(),
                        limit.settings().metric(),
                        limit.settings().cap()))
                .toList();
    }

    /** Counting an unknown price as zero would make the cap meaningless. */
    public void requirePriceIfCapped(Route route, String model) {
        if (route.pricing() == null && capMoney()) {
            throw new Refusal(
                    ErrorCode.MODEL_UNPRICED,
                    "A budget applies, but the model " + model
                            + " has no price for this kind of call. Give it one with pricing on /v1/models.");
        }
    }

    public void refuseIfCapped(String unpricedFeature) {
        if (capMoney()) {
            throw new Refusal(
                    ErrorCode.MODEL_UNPRICED, "A budget applies, but Bursar has no price for " + unpricedFeature + ".");
        }
    }

    private boolean capMoney() {
        return limits.stream().anyMatch(limit -> limit.settings().metric() == Metric.COST);
    }

    Refusal spent(LedgerReply.Headroom headroom, Amounts need, Instant now) {
        Instant resetsAt = headroom.resetsAt();
        String detail = describe(headroom, need)
                + (resetsAt == null ? " It does not reset." : " It resets at " + resetsAt + ".");
        boolean canEverFit =
                need.of(headroom.rule().metric()) <= headroom.rule().cap();
        if (headroom.rule().period().isRate() && resetsAt != null && canEverFit) {
            return Refusal.retryAfter(Duration.between(now, resetsAt), ErrorCode.RATE_LIMITED, detail);
        }
        boolean budget = limitOf(headroom).kind() == LimitKind.BUDGET;
        return new Refusal(budget ? ErrorCode.BUDGET_EXCEEDED : ErrorCode.QUOTA_EXCEEDED, detail);
    }

    Refusal busy(LedgerReply.Headroom headroom, Amounts need) {
        return Refusal.retryAfter(
                Duration.ofSeconds(1), ErrorCode.BUDGET_BUSY, describe(headroom, need) + " Try again shortly.");
    }

    private String describe(LedgerReply.Headroom headroom, Amounts need) {
        LimitView limit = limitOf(headroom);
        Metric metric = headroom.rule().metric();
        return "The %s \"%s\" (%s) has no room: of %s%s, %s used and %s held by calls in progress; this call needs up to %s."
                .formatted(
                        limit.kind().wireName(),
                        limit.settings().name(),
                        limit.id(),
                        amount(metric, headroom.rule().cap()),
                        metric == Metric.COST ? "" : " " + metric.wireName(),
                        amount(metric, headroom.used()),
                        amount(metric, headroom.held()),
                        amount(metric, need.of(metric)));
    }

    private LimitView limitOf(LedgerReply.Headroom headroom) {
        return limits.stream()
                .filter(limit -> limit.id().equals(headroom.rule().limitId()))
                .findFirst()
                .orElseThrow();
    }

    private static String amount(Metric metric, long value) {
        return metric == Metric.COST ? new Money(value).toString() : Long.toString(value);
    }
}

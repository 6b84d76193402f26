package dev.bursar.edge.metering;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.limit.CallFacts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.mcp.ToolUse;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.routing.RouteExplainer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** Everything that one call counts against: its owners' budgets, quotas and policies, its token's caps, and its plan's. */
public final class ApplicableLimits {
    public static final ApplicableLimits NONE = new ApplicableLimits(List.of());

    private final List<AppliedLimit> limits;

    private ApplicableLimits(List<AppliedLimit> limits) {
        this.limits = limits;
    }

    public static ApplicableLimits of(Caller caller, Call call, Target target, Instant now) {
        List<AppliedLimit> limits = ofCaller(caller, call, target.route(), now);
        limits.addAll(TargetLimits.of(target, call.role()));
        if (target.route().isPlatform()) {
            limits.addAll(PlanLimits.of(caller.terms()));
        }
        return new ApplicableLimits(limits);
    }

    /** An answer from the cache counts only as one of the caller's requests. */
    public static ApplicableLimits ofReplay(Caller caller, Call call, Route route, Instant now) {
        return new ApplicableLimits(ofCaller(caller, call, route, now).stream()
                .filter(limit -> limit.rule().metric() == Metric.REQUESTS)
                .toList());
    }

    /** A tool is named as a model is, and uses no tokens. */
    public static ApplicableLimits ofTool(Caller caller, Call call, Instant now) {
        Set<Metric> tokens = EnumSet.of(Metric.TOKENS, Metric.TOKENS_IN, Metric.TOKENS_OUT);
        return new ApplicableLimits(ofCaller(
                        caller,
                        call,
                        List.of(ToolUse.MCP),
                        () -> CallFacts.spellingsOf(call.model(), List.of(ToolUse.MCP), null, List.of()),
                        null,
                        now)
                .stream()
                .filter(limit -> !tokens.contains(limit.rule().metric()))
                .toList());
    }

    private static List<AppliedLimit> ofCaller(Caller caller, Call call, Route route, Instant now) {
        return ofCaller(caller, call, route.provider().names(), route::names, route.credential(), now);
    }

    private static List<AppliedLimit> ofCaller(
            Caller caller,
            Call call,
            List<String> providerNames,
            Supplier<List<String>> modelNames,
            @Nullable CredentialView credential,
            Instant now) {
        List<AppliedLimit> limits = new ArrayList<>();
        SingletonSupplier<CallFacts> facts = SingletonSupplier.of(() -> new CallFacts(
                call,
                providerNames,
                modelNames.get(),
                credential,
                Optional.ofNullable(call.configId())
                        .flatMap(id -> caller.tenant().config(id.value()))
                        .orElse(null)));
        Stream.of(caller.access().tenantId(), call.workspaceId(), call.memberId(), call.apiKeyId())
                .filter(Objects::nonNull)
                .forEach(owner -> {
                    for (LimitView limit : caller.tenant().limitsOwnedBy(owner.toString())) {
                        LimitSettings settings = limit.settings();
                        Matching matching = settings.matching();
                        if (settings.appliesAt(now)
                                && settings.countsModel(call.model(), modelNames)
                                && (matching == null || facts.obtain().meet(matching))) {
                            limits.add(AppliedLimit.of(
                                    limit,
                                    matching == null ? null : facts.obtain().groupIn(matching),
                                    owner.equals(call.apiKeyId())));
                        }
                    }
                });
        caller.access().tokenLimits().forEach(limit -> limits.add(AppliedLimit.of(limit)));
        return limits;
    }

    public boolean has(LimitId id) {
        return limits.stream().anyMatch(limit -> limit.rule().limitId().equals(id));
    }

    /** No cap on money binds a free model. */
    public boolean binds(LimitId id, Route route) {
        return has(id) && !(limitOf(id).rule().metric() == Metric.COST && isFree(route));
    }

    private static boolean isFree(Route route) {
        return route.pricing() != null
                && route.pricing()
                        .upperBound(TokenUsage.of(1, 1).with(Extras.ofItems(1, 1, 1, 0)))
                        .equals(Money.ZERO);
    }

    /** Whether there are caps on money here, and another target is under all of them too. */
    public boolean moneyCapsAlsoBind(Supplier<ApplicableLimits> other) {
        return capMoney()
                && limits.stream()
                        .filter(limit -> limit.rule().metric() == Metric.COST)
                        .allMatch(limit -> other.get().has(limit.rule().limitId()));
    }

    public RouteExplainer.Room explain(Headroom room) {
        LimitRule rule = room.rule();
        return new RouteExplainer.Room(
                rule.limitId(),
                limitOf(rule.limitId()).label(),
                rule.metric(),
                rule.group(),
                room.cap(),
                room.remaining());
    }

    /** Refuses if even the smallest call would not fit. */
    public void requireSomeRoom(Route route, List<Headroom> rooms, Instant now) {
        TokenUsage tokens = TokenUsage.of(1, 1);
        Amounts least = new Amounts(tokens, new Money(isFree(route) ? 0 : 1));
        rooms.stream().filter(room -> !room.fitsOnceHoldsEnd(least)).findFirst().ifPresent(room -> {
            throw refusals().spent(room, least, now);
        });
    }

    public List<LimitRule> rules() {
        return limits.stream().map(AppliedLimit::rule).toList();
    }

    List<LimitRule> withAlerts() {
        return limits.stream()
                .map(AppliedLimit::rule)
                .filter(rule -> !rule.alerts().levels().isEmpty())
                .toList();
    }

    /** Those that count a call which its provider refuses. A plan gives its slot back. */
    public ApplicableLimits onlyRequestRates() {
        return new ApplicableLimits(limits.stream()
                .filter(limit -> limit.isRate()
                        && limit.rule().metric() == Metric.REQUESTS
                        && limit.reach() != AppliedLimit.Reach.PLAN)
                .toList());
    }

    Share share(int percent) {
        return new Share(
                limits.stream()
                        .filter(AppliedLimit::isSharedAmount)
                        .map(limit -> limit.rule().limitId())
                        .collect(Collectors.toSet()),
                percent);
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

    LimitRefusals refusals() {
        return new LimitRefusals(this);
    }

    boolean isRate(Headroom room) {
        return limitOf(room.rule().limitId()).isRate();
    }

    public boolean capMoney() {
        return limits.stream().anyMatch(limit -> limit.rule().metric() == Metric.COST);
    }

    AppliedLimit limitOf(LimitId id) {
        return limits.stream()
                .filter(limit -> limit.rule().limitId().equals(id))
                .findFirst()
                .orElseThrow();
    }
}

package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.HoldRequest;
import dev.bursar.edge.metering.LimitHeaders;
import dev.bursar.edge.metering.Reservation;
import dev.bursar.edge.metering.Waiter;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.http.HttpStatus;
import reactor.core.publisher.Mono;

/** Gets a call its one hold, and moves that along from target to target. */
final class Holding {
    private final CallContext context;
    private final CallAccount account;
    private final CallServices services;
    private final IdentityHashMap<Target, ApplicableLimits> limits = new IdentityHashMap<>();

    Holding(CallContext context, CallServices services, CallAccount account) {
        this.context = context;
        this.account = account;
        this.services = services;
    }

    /** @param replan the target as a changed configuration has it; empty if it has none */
    Mono<Grant> obtain(
            Walk.Leg leg, Attempt attempt, Demand demand, long sinceNanos, Function<Caller, Optional<Target>> replan) {
        Route route = attempt.link().route();
        ApplicableLimits own = limitsOf(leg.target());
        List<Pricing> laterPrices = leg.later().stream()
                .flatMap(later -> Stream.ofNullable(later.route().pricing())
                        .filter(price ->
                                !price.equals(route.pricing()) && own.moneyCapsAlsoBind(() -> limitsOf(later))))
                .toList();
        Predicate<LimitId> avoidable =
                limit -> leg.later().stream().anyMatch(later -> !limitsOf(later).binds(limit, later.route()));
        Predicate<Caller> sameTerms = current -> replan.apply(current)
                .filter(target -> target.route().destination().equals(route.destination())
                        && Objects.equals(
                                target.route().pricing(), leg.target().route().pricing())
                        && limitsOf(current, target).rules().equals(own.rules()))
                .isPresent();
        return reserve(
                        sinceNanos,
                        sameTerms,
                        new HoldRequest(
                                route.destination(),
                                own,
                                new HoldRequest.Metered(
                                        demand,
                                        route,
                                        laterPrices,
                                        attempt.link().meter()),
                                avoidable,
                                attempt::estimateWithin))
                .onErrorMap(Refusal.class, refusal -> new Miss(kindOf(refusal, avoidable), refusal, 0));
    }

    /** An answer from the cache costs nothing, but is a request all the same. */
    Mono<Grant> obtainForReplay(Target target) {
        ApplicableLimits own = ApplicableLimits.ofReplay(
                context.caller(),
                context.call(),
                target.route(),
                services.clock().instant());
        return reserve(
                System.nanoTime(),
                current -> true,
                HoldRequest.flat(target.route().destination(), own, Money.ZERO, null));
    }

    private Mono<Grant> reserve(long sinceNanos, Predicate<Caller> sameTerms, HoldRequest request) {
        Waiter waiter = new Waiter(context.exchange(), context.caller(), services.admission(), sinceNanos, sameTerms);
        return new Reservation(services.holds(), account, waiter, request).obtain();
    }

    private ApplicableLimits limitsOf(Target target) {
        return limits.computeIfAbsent(target, absent -> limitsOf(context.caller(), target));
    }

    /** Counting tokens costs nothing, but reaches the provider all the same. */
    private ApplicableLimits limitsOf(Caller caller, Target target) {
        ApplicableLimits all = ApplicableLimits.of(
                caller, context.call(), target, services.clock().instant());
        return context.request().isFree() ? all.onlyRequestRates() : all;
    }

    private static Miss.Kind kindOf(Refusal refusal, Predicate<LimitId> avoidable) {
        if (refusal.code() == ErrorCode.BYOK_RATE_LIMITED) {
            return Miss.Kind.FULL;
        }
        if (LimitHeaders.limitOf(refusal).filter(avoidable).isEmpty()) {
            return Miss.Kind.FINAL;
        }
        return refusal.code().status() == HttpStatus.TOO_MANY_REQUESTS.value() ? Miss.Kind.FULL : Miss.Kind.UNFIT;
    }
}

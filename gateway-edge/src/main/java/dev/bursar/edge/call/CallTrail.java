package dev.bursar.edge.call;

import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.guardrail.Verdict;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.money.Money;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What happened to a call on its way, for its record and its headers. */
final class CallTrail {
    private final Exchange exchange;
    private final Screening screening;
    private final List<Trail.Try> attempts = new ArrayList<>();
    private Trail.@Nullable CacheStatus cacheStatus;
    private @Nullable Money saved;
    private @Nullable String providerRequestId;
    private @Nullable List<String> adjustments;

    CallTrail(Exchange exchange, Screening screening) {
        this.exchange = exchange;
        this.screening = screening;
    }

    synchronized void noteCache(Trail.CacheStatus status, @Nullable Money cost) {
        cacheStatus = status;
        saved = cost;
        exchange.setHeader("x-bursar-cache-status", status.wireName());
    }

    synchronized void noteSkipped(Route route, Miss miss) {
        attempts.add(new Trail.Try(
                route.destination(),
                false,
                miss.status(),
                miss.error().code().wireName(),
                exchange.elapsedMillis(),
                0,
                null));
    }

    synchronized void noteStart(Attempt attempt) {
        screening.noteRoute(attempt.link().route());
        exchange.setHeader(
                "x-bursar-attempts",
                Long.toString(attempts.stream().filter(Trail.Try::sent).count()
                        + (attempt.tape().isReplay() ? 0 : 1)));
    }

    synchronized void noteEnd(
            Attempt attempt, long startedMs, int status, @Nullable ErrorCode error, @Nullable Charge charge) {
        providerRequestId = attempt.providerRequestId();
        adjustments =
                attempt.tape().isReplay() ? null : attempt.link().adjustments().toList();
        attempts.add(new Trail.Try(
                attempt.link().route().destination(),
                !attempt.tape().isReplay(),
                status,
                error == null ? null : error.wireName(),
                startedMs,
                exchange.elapsedMillis() - startedMs,
                charge == null ? null : charge.costNanosUsd()));
    }

    /** Of the attempt that ended last, apart from its call. */
    synchronized Outcome outcomeOfAttempt(Miss miss) {
        return new Outcome(
                CallStatus.FAILED,
                miss.status(),
                miss.error().code().wireName(),
                exchange.elapsedMillis(),
                providerRequestId,
                null,
                null,
                false);
    }

    synchronized Outcome outcomeOfCall(
            CallStatus status, int httpStatus, @Nullable ErrorCode error, boolean callerCaused) {
        List<Verdict> verdicts = screening.verdicts();
        Trail trail = new Trail(
                attempts.size() > 1 ? List.copyOf(attempts) : null,
                verdicts.isEmpty() ? null : verdicts,
                cacheStatus,
                saved,
                null);
        return new Outcome(
                status,
                httpStatus,
                error == null ? null : error.wireName(),
                exchange.elapsedMillis(),
                providerRequestId,
                adjustments,
                trail.equals(Trail.NONE) ? null : trail,
                callerCaused);
    }
}

package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.usage.Billing;
import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageDetails;
import dev.bursar.kernel.usage.UsageQuery.ScannedCall;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.query.usage.UsageRecords.Sourced;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rows of one call, which the API shows as one record.
 *
 * @param earlier those of its charged earlier attempts, oldest first
 */
record CallRows(List<Sourced> earlier, Sourced last) {
    /** With the tokens, cost and destination of the rows that meet the query's filter. */
    Sourced folded() {
        if (earlier.isEmpty()
                && last.matches()
                && last.record().details().trail().attempts() == null) {
            return last;
        }
        UsageRecord call = last.record();
        UsageRecord charged =
                matching().stream().reduce((before, next) -> next.after(before)).orElseGet(() -> free(call));
        Trail trail = call.details().trail();
        UsageRecord record = new UsageRecord(
                call.requestId(),
                call.at(),
                call.call(),
                charged.destination(),
                call.status(),
                call.httpStatus(),
                call.errorCode(),
                call.latencyMs(),
                charged.providerRequestId(),
                charged.tokens(),
                charged.costNanosUsd(),
                charged.unpriced(),
                charged.estimated(),
                charged.overrun(),
                new UsageDetails(
                        charged.details().extras(),
                        charged.details().serviceTier(),
                        charged.details().billedPercent(),
                        charged.details().costSource(),
                        call.details().adjustments(),
                        new Trail(
                                AttemptCosts.of(
                                        earlier.stream().map(Sourced::record).toList(), call),
                                trail.guardrails(),
                                trail.cacheStatus(),
                                last.matches() ? trail.savedNanosUsd() : null,
                                trail.mcp())),
                charged.billing());
        return new Sourced(
                record,
                last.position(),
                true,
                all().flatMap(row -> row.events().stream()).toList());
    }

    ScannedCall scanned() {
        return new ScannedCall(folded().record(), earlier.isEmpty() ? List.of() : matching());
    }

    private List<UsageRecord> matching() {
        return all().filter(Sourced::matches).map(Sourced::record).toList();
    }

    private Stream<Sourced> all() {
        return Stream.concat(earlier.stream(), Stream.of(last));
    }

    /** For a call that tried a credential and was charged nothing there. */
    private static UsageRecord free(UsageRecord call) {
        return new UsageRecord(
                call.requestId(),
                call.at(),
                call.call(),
                call.destination(),
                call.status(),
                call.httpStatus(),
                call.errorCode(),
                call.latencyMs(),
                call.providerRequestId(),
                TokenCounts.of(TokenUsage.NONE),
                Money.ZERO,
                false,
                false,
                false,
                UsageDetails.NONE,
                new Billing(0, null, null, false, null));
    }
}

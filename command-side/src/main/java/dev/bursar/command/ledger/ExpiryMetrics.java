package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.LedgerEvent;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Objects;

/**
 * Counts the expiries that this node commits. They stay out of the edge's counters: a node that was only cut off still
 * counts its call there, and a counter cannot take an estimate back.
 */
final class ExpiryMetrics {
    private final Counter calls;
    private final Counter cost;
    private final Counter input;
    private final Counter output;
    private final Counter replaced;

    ExpiryMetrics(MeterRegistry meters) {
        calls = meters.counter("bursar.expired.calls");
        cost = meters.counter("bursar.expired.cost.usd");
        input = meters.counter("bursar.expired.tokens", "kind", "input");
        output = meters.counter("bursar.expired.tokens", "kind", "output");
        replaced = meters.counter("bursar.late.settlements");
    }

    void count(Object committed) {
        if (committed instanceof LedgerEvent.UsageExpired expired) {
            Amounts used =
                    Objects.requireNonNullElse(expired.charge(), Charge.NONE).amounts();
            cost.increment(used.costNanosUsd().nanos() / 1e9);
            input.increment((double) used.tokens().input());
            output.increment((double) used.tokens().output());
            calls.increment();
        } else if (committed instanceof LedgerEvent.HoldEnded ended && ended.afterExpiry()) {
            replaced.increment();
        }
    }
}

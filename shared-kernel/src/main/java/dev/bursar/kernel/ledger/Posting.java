package dev.bursar.kernel.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.kernel.limit.Metric;
import org.jspecify.annotations.Nullable;

/**
 * What one event adds to one counter's held and used amounts, and the cap that applied.
 *
 * @param before at a call's end, what the counter had used until then
 */
public record Posting(
        CounterKey counter,
        Metric metric,
        long cap,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) long held,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) long used,
        @Nullable Long before) {
    /** The posting that takes this one's hold back. */
    public Posting released() {
        return new Posting(counter, metric, cap, -held, 0, null);
    }

    /** A correction to what the same counter has used. */
    public Posting using(long amount) {
        return new Posting(counter, metric, cap, 0, amount, null);
    }
}

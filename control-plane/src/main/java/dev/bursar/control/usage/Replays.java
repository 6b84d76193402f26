package dev.bursar.control.usage;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.CountRecords;

public final class Replays {
    private Replays() {}

    /** For work that goes through calls one by one within a request. */
    public static void requireAtMost(long calls, UsageFilter filter, Queries queries) {
        long selected = queries.ask(new CountRecords(filter));
        if (selected > calls) {
            throw Refusal.invalid("from", "and to select " + selected + " calls, and one request can take " + calls);
        }
    }
}

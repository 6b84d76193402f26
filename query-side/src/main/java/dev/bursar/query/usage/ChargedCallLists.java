package dev.bursar.query.usage;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerEvent.LimitReset;
import dev.bursar.kernel.ledger.LedgerEvent.UsageBooked;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.usage.UsageQuery.ChargedCall;
import dev.bursar.kernel.usage.UsageQuery.ChargedCalls;
import dev.bursar.kernel.usage.UsageQuery.ListChargedCalls;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** What a repricing needs to know of each call. */
public record ChargedCallLists(JdbcClient jdbc, UsageRecords records, UsageFreshness freshness) {
    private record Reset(
            long position, LimitId limitId, @Nullable String group, Instant from) {
        boolean forgave(CounterKey counter, long chargedAt) {
            return position > chargedAt
                    && limitId.equals(counter.limitId())
                    && from.equals(counter.from())
                    && (group == null || group.equals(counter.group()));
        }
    }

    /** The repricings are counted first, so the calls include at least those. */
    @QueryHandler
    ChargedCalls answer(ListChargedCalls query) {
        String tenantId = query.filter().tenantId().value();
        freshness.await();
        long repricings = jdbc.sql(
                        "select count(*) from audit_adjustment where tenant_id = ? and resource_type = 'usage'")
                .param(tenantId)
                .query(Long.class)
                .single();
        Page<UsageRecords.Sourced> calls = records.charges(query.filter(), query.page());
        List<Reset> resets = jdbc.sql(
                        "select position, data from audit_adjustment where tenant_id = ? and type = 'LimitReset' and position > ?")
                .params(
                        tenantId,
                        calls.data().stream()
                                .mapToLong(UsageRecords.Sourced::position)
                                .min()
                                .orElse(Long.MAX_VALUE))
                .query((row, index) -> {
                    LimitReset reset = Json.STORAGE.readValue(row.getString(2), LimitReset.class);
                    return new Reset(row.getLong(1), reset.limitId(), reset.group(), reset.from());
                })
                .list();
        Set<LimitId> deleted = jdbc.sql(
                        "select resource_id from audit_change where tenant_id = ? and resource_type in ('budget', 'quota', 'policy') and after is null")
                .param(tenantId)
                .query((row, index) -> new LimitId(row.getString(1)))
                .set();
        return new ChargedCalls(
                repricings,
                calls.map(call -> new ChargedCall(
                        call.record(),
                        eventOf(call).postings().stream()
                                .filter(posting -> posting.metric() == Metric.COST
                                        && !deleted.contains(posting.counter().limitId())
                                        && resets.stream()
                                                .noneMatch(reset -> reset.forgave(posting.counter(), call.position())))
                                .toList())));
    }

    private static UsageBooked eventOf(UsageRecords.Sourced call) {
        return call.events().stream()
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        ErrorCode.IN_USE,
                        "The record of " + call.record().requestId()
                                + " does not lead to its event. The usage projection must be rebuilt first."));
    }
}

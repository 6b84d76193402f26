package dev.bursar.query.audit;

import dev.bursar.kernel.audit.AuditQuery.GetLimitAsOf;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.usage.LimitMovements;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.view.SqlTimes;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A limit's counters as they were: whole slots come from their sums, and the last one from the ledger's events. */
public record PastStandings(JdbcClient jdbc, PastStates past, EventStore events, UsageFreshness freshness) {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private record Span(long first, long last) {}

    @QueryHandler
    LimitStanding answer(GetLimitAsOf query) {
        LimitView limit = past.limit(query.tenantId(), query.id(), query.asOf())
                .filter(view -> view.kind() == query.kind())
                .orElseThrow(() -> PastStates.absent(query.kind().noun(), query.asOf()));
        freshness.await();
        return new LimitStanding(
                limit,
                limit.ruleFor(null)
                        .headroomAt(query.asOf(), window -> tallyOf(query.tenantId(), window, query.asOf())));
    }

    private Tally tallyOf(TenantId tenantId, CounterKey window, Instant asOf) {
        Map<String, Object> parameters = Map.of(
                "id",
                window.limitId().value(),
                "start",
                SqlTimes.of(window.from()),
                "slot",
                SqlTimes.of(LimitMovements.slotOf(asOf)),
                "at",
                SqlTimes.of(asOf));
        Tally earlier = jdbc.sql("""
            select least(coalesce(sum(used), 0), 4e18), coalesce(sum(held), 0), coalesce(sum(credit), 0) from (
                select used, held, 0 credit from limit_movement where limit_id = :id and window_start = :start and slot < :slot
                union all
                select (after ->> 'used')::numeric - (before ->> 'used')::numeric, 0, (after ->> 'credit')::numeric - (before ->> 'credit')::numeric
                from audit_adjustment where resource_id = :id and (after ->> 'window_start')::timestamptz = :start and at <= :at) parts
            """)
                .params(parameters)
                .query((row, index) -> new Tally(row.getLong(1), row.getLong(2), row.getLong(3)))
                .single();
        return jdbc
                .sql(
                        "select first_sequence, last_sequence from limit_movement where limit_id = :id and window_start = :start and slot = :slot")
                .params(parameters)
                .query((row, index) -> new Span(row.getLong(1), row.getLong(2)))
                .optional()
                .stream()
                .flatMap(span -> events.readEvents(LedgerEvent.streamOf(tenantId), span.first())
                        .asStream()
                        .takeWhile(message -> message.getSequenceNumber() <= span.last()))
                .map(message -> (LedgerEvent) message.getPayload())
                .takeWhile(event -> event.stamp().at().isBefore(asOf.plus(CLOCK_SKEW)))
                .filter(event ->
                        !event.stamp().at().isAfter(asOf) && !event.stamp().at().isBefore(LimitMovements.slotOf(asOf)))
                .flatMap(event -> event.movements().stream())
                .filter(posting -> posting.counter().limitId().equals(window.limitId())
                        && posting.counter().from().equals(window.from()))
                .map(posting -> new Tally(posting.used(), posting.held(), 0))
                .reduce(
                        earlier,
                        (sum, more) -> new Tally(sum.used() + more.used(), sum.held() + more.held(), sum.credit()));
    }
}

package dev.bursar.query.trace;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.trace.Trace;
import dev.bursar.kernel.trace.Trace.Step;
import dev.bursar.kernel.trace.TraceContext;
import dev.bursar.kernel.trace.TraceEvent.Feedback;
import dev.bursar.kernel.trace.TraceEvent.Log;
import dev.bursar.kernel.trace.TraceQuery.GetTrace;
import dev.bursar.kernel.trace.TraceQuery.ListTraces;
import dev.bursar.kernel.trace.TraceQuery.TraceSummary;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.Narrowing;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.usage.UsageRecords;
import dev.bursar.query.usage.UsageSql;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.Cursors;
import dev.bursar.query.view.SqlTimes;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;

public record Traces(JdbcClient jdbc, UsageRecords records, UsageFreshness freshness) {
    private static final int MOST_SHOWN = 1_000;
    private static final String SUMS =
            "min(at) as first, max(at) as last, count(*) filter (where attempt_of is null) calls, count(*) filter (where attempt_of is null and status in ('failed', 'expired')) errors, coalesce(sum(cost_nanos_usd), 0) as cost";

    /** A cache lookup for a call that named no trace is filed under that call's id, and is no trace to list. */
    private static final String NOT_A_LONE_LOOKUP =
            "(feature is distinct from '" + Call.CACHE_LOOKUP + "' or parent_span_id is distinct from trace_id)";

    private record Note(Instant at, boolean isFeedback, String doc) {}

    private record Sums(long calls, BigInteger cost) {}

    @QueryHandler
    Page<TraceSummary> answer(ListTraces query) {
        long offset = Cursors.number(query.page());
        freshness.await();
        List<TraceSummary> rows = jdbc.sql("select trace_id, " + SUMS
                        + " from usage_record where trace_id is not null and " + NOT_A_LONE_LOOKUP + " and "
                        + UsageSql.recordCondition(query.filter())
                        + " group by 1 order by last desc, 1 limit :limit offset :offset")
                .paramSource(UsageSql.parameters(query.filter())
                        .addValue("limit", query.page().rowsToRead())
                        .addValue("offset", offset))
                .query((row, index) -> new TraceSummary(
                        row.getString("trace_id"),
                        requireNonNull(SqlTimes.read(row, "first")),
                        requireNonNull(SqlTimes.read(row, "last")),
                        row.getLong("calls"),
                        row.getLong("errors"),
                        row.getBigDecimal("cost").toBigIntegerExact()))
                .list();
        return Page.of(
                rows, query.page(), last -> Long.toString(offset + query.page().limit()));
    }

    @QueryHandler
    Trace answer(GetTrace query) {
        UsageFilter filter = UsageFilter.within(query.tenantId(), query.reach());
        Narrowing narrowing = new Narrowing(null, query.traceId(), null, null);
        Page<UsageRecord> calls = records.oldestFirst(filter, narrowing, new PageRequest(MOST_SHOWN, null));
        List<Note> notes = notesOf(query);
        if (calls.data().isEmpty() && notes.isEmpty()) {
            throw Refusal.notFound("trace");
        }
        List<Step> steps = Stream.concat(
                        calls.data().stream().map(Traces::stepOf),
                        notes.stream().filter(note -> !note.isFeedback()).map(Traces::stepOf))
                .sorted(Comparator.comparing(Step::startedAt))
                .toList();
        Instant start = steps.isEmpty() ? notes.get(0).at() : steps.get(0).startedAt();
        long duration = steps.stream()
                .mapToLong(step -> Duration.between(start, step.startedAt()).toMillis() + step.durationMs())
                .max()
                .orElse(0);
        MapSqlParameterSource parameters = UsageSql.parameters(filter);
        Sums sums = jdbc.sql("select " + SUMS + " from usage_record where " + UsageSql.recordCondition(filter)
                        + UsageRecords.conditionOf(narrowing, parameters))
                .paramSource(parameters)
                .query((row, index) ->
                        new Sums(row.getLong("calls"), row.getBigDecimal("cost").toBigIntegerExact()))
                .single();
        return new Trace(
                query.traceId(),
                start,
                duration,
                sums.calls(),
                sums.cost(),
                calls.nextCursor() != null || notes.size() > MOST_SHOWN,
                new SpanTree(
                                steps,
                                calls.data().stream()
                                        .collect(Collectors.toMap(
                                                call -> call.requestId().value(), Traces::attemptsOf)))
                        .roots(),
                notes.stream()
                        .filter(Note::isFeedback)
                        .map(note -> new Trace.Given(note.at(), Json.STORAGE.readValue(note.doc(), Feedback.class)))
                        .toList());
    }

    private List<Note> notesOf(GetTrace query) {
        Condition condition = Condition.of(query.tenantId())
                .and("trace_id = ?", query.traceId())
                .andIfGiven("workspace_id = ?", query.reach().workspaceId())
                .andIfGiven("member_id = ?", query.reach().memberId());
        return jdbc.sql("select * from trace_note where " + condition.sql() + " order by at, id limit ?")
                .params(condition.parameters())
                .param(MOST_SHOWN + 1)
                .query((row, index) -> new Note(
                        requireNonNull(SqlTimes.read(row, "at")), row.getBoolean("is_feedback"), row.getString("doc")))
                .list();
    }

    private static Step stepOf(UsageRecord record) {
        Call call = record.call();
        String id = record.requestId().value();
        TraceContext trace = requireNonNullElse(call.trace(), new TraceContext(id, null, null, null));
        return new Step(
                requireNonNullElse(trace.spanId(), id),
                trace.parentSpanId(),
                requireNonNullElse(trace.spanName(), call.endpoint() + " " + call.model()),
                Trace.Kind.CALL,
                id,
                record.at(),
                requireNonNullElse(record.latencyMs(), 0L),
                record.destination().provider(),
                record.destination().upstreamModel(),
                record.httpStatus(),
                record.errorCode(),
                requireNonNullElse(record.costNanosUsd(), Money.ZERO).nanos(),
                requireNonNullElse(call.metadata(), Labels.NONE));
    }

    /** A log is taken to be sent as its work ends. */
    private static Step stepOf(Note note) {
        Log log = Json.STORAGE.readValue(note.doc(), Log.class);
        return new Step(
                requireNonNullElse(log.trace().spanId(), log.id()),
                log.trace().parentSpanId(),
                requireNonNullElse(log.trace().spanName(), "log"),
                Trace.Kind.LOG,
                log.id(),
                note.at().minusMillis(log.durationMs()),
                log.durationMs(),
                log.provider(),
                log.model(),
                log.status(),
                null,
                0,
                log.metadata());
    }

    private static List<Step> attemptsOf(UsageRecord record) {
        Step call = stepOf(record);
        List<Trail.Try> tries = requireNonNullElse(record.details().trail().attempts(), List.of());
        return IntStream.range(0, tries.size())
                .mapToObj(index -> {
                    Trail.Try attempt = tries.get(index);
                    return new Step(
                            call.requestId() + "." + (index + 1),
                            call.spanId(),
                            (attempt.sent() ? "attempt " : "passed over ") + (index + 1),
                            Trace.Kind.ATTEMPT,
                            call.requestId(),
                            call.startedAt()
                                    .plusMillis(
                                            attempt.startedMs() - tries.get(0).startedMs()),
                            attempt.latencyMs(),
                            attempt.destination().provider(),
                            attempt.destination().upstreamModel(),
                            attempt.status() == 0 ? null : attempt.status(),
                            attempt.errorCode(),
                            requireNonNullElse(attempt.costNanosUsd(), Money.ZERO)
                                    .nanos(),
                            Labels.NONE);
                })
                .toList();
    }
}

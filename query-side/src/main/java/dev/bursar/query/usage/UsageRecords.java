package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.LedgerEvent.UsageBooked;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.ListUsageRecords;
import dev.bursar.kernel.usage.UsageQuery.Narrowing;
import dev.bursar.kernel.usage.UsageQuery.ScanUsageRecords;
import dev.bursar.kernel.usage.UsageQuery.ScannedCall;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A record repeats little of its call's last event. The price and the provider's own report are read from there. */
public record UsageRecords(JdbcClient jdbc, EventLog log, UsageFreshness freshness) {
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})-(req_[0-9a-z.]+)");
    private static final String ON_KEY = "credential_id || '/' || credential_version like :key";

    /**
     * @param matches whether the row itself meets the query's filter, and not only another attempt of its call
     * @param events those that booked it, in order; empty if they were not asked for
     */
    public record Sourced(UsageRecord record, long position, boolean matches, List<UsageBooked> events) {}

    /** @param matches SQL for {@link Sourced#matches} */
    private record Selection(String condition, String matches, MapSqlParameterSource parameters) {
        static Selection ofCalls(UsageFilter filter, Narrowing narrowing) {
            MapSqlParameterSource parameters = UsageSql.parameters(filter);
            String ofAttempt = UsageSql.attemptCondition(filter);
            return new Selection(
                    UsageSql.callCondition(filter) + " and attempt_of is null" + conditionOf(narrowing, parameters)
                            + (ofAttempt.isEmpty() ? "" : " and " + inAnyRow("true" + ofAttempt)),
                    "true" + ofAttempt + (narrowing.usedCredential() == null ? "" : " and " + ON_KEY),
                    parameters);
        }
    }

    @QueryHandler
    Page<UsageRecord> answer(ListUsageRecords query) {
        return callsWithEvents(query.filter(), query.narrowing(), query.page()).map(Sourced::record);
    }

    @QueryHandler
    Page<ScannedCall> answer(ScanUsageRecords query) {
        return calls(Selection.ofCalls(query.filter(), Narrowing.NONE), true, query.page(), UnaryOperator.identity())
                .map(CallRows::scanned);
    }

    public Page<UsageRecord> oldestFirst(UsageFilter filter, Narrowing narrowing, PageRequest page) {
        return calls(Selection.ofCalls(filter, narrowing), true, page, UnaryOperator.identity())
                .map(rows -> rows.folded().record());
    }

    /** Newest first. */
    public Page<Sourced> callsWithEvents(UsageFilter filter, Narrowing narrowing, PageRequest page) {
        return calls(Selection.ofCalls(filter, narrowing), false, page, this::withEvents)
                .map(CallRows::folded);
    }

    /** Oldest first. A call's earlier attempts stand apart from it, as each has a price of its own. */
    Page<Sourced> charges(UsageFilter filter, PageRequest page) {
        return withEvents(
                rows(new Selection(UsageSql.recordCondition(filter), "true", UsageSql.parameters(filter)), true, page));
    }

    private Page<CallRows> calls(
            Selection selection, boolean oldestFirst, PageRequest page, UnaryOperator<Page<Sourced>> completed) {
        Page<Sourced> calls = completed.apply(rows(selection, oldestFirst, page));
        List<Sourced> attempts = jdbc.sql("select *, (" + selection.matches()
                        + ") as matches from usage_record where attempt_of = any (:calls) order by position")
                .paramSource(selection
                        .parameters()
                        .addValue(
                                "calls",
                                calls.data().stream()
                                        .map(call -> call.record().requestId().value())
                                        .toArray(String[]::new)))
                .query(UsageRecords::read)
                .list();
        Map<String, List<Sourced>> byCall = attempts.isEmpty()
                ? Map.of()
                : completed.apply(new Page<>(attempts, null)).data().stream()
                        .collect(Collectors.groupingBy(
                                attempt -> attempt.record().requestId().value().replaceFirst("\\.\\d+$", "")));
        return calls.map(call ->
                new CallRows(byCall.getOrDefault(call.record().requestId().value(), List.of()), call));
    }

    private Page<Sourced> withEvents(Page<Sourced> rows) {
        Map<Long, Event> events = log
                .at(rows.data().stream().map(Sourced::position).toList())
                .stream()
                .collect(Collectors.toMap(EventLog.Entry::position, log::read));
        return rows.map(row -> events.get(row.position()) instanceof UsageBooked booked
                        && UsageRecordWriter.recordIdOf(booked)
                                .equals(row.record().requestId())
                ? new Sourced(
                        Optional.ofNullable(booked.charge())
                                .map(row.record()::with)
                                .orElse(row.record()),
                        row.position(),
                        row.matches(),
                        List.of(booked))
                : row);
    }

    private static Sourced read(ResultSet row, int index) throws SQLException {
        return new Sourced(RecordRows.read(row), row.getLong("position"), row.getBoolean("matches"), List.of());
    }

    private Page<Sourced> rows(Selection selection, boolean oldestFirst, PageRequest page) {
        MapSqlParameterSource parameters = selection.parameters().addValue("limit", page.rowsToRead());
        String condition = selection.condition();
        if (page.cursor() != null) {
            Matcher cursor = CURSOR.matcher(page.cursor());
            if (!cursor.matches()) {
                throw PageRequest.badCursor();
            }
            condition += " and at %1$s= :cursor_at and (at %1$s :cursor_at or request_id %1$s :cursor_id)"
                    .formatted(oldestFirst ? ">" : "<");
            parameters
                    .addValue("cursor_at", SqlTimes.of(Instant.ofEpochMilli(Long.parseLong(cursor.group(1)))))
                    .addValue("cursor_id", cursor.group(2));
        } else {
            freshness.await();
        }
        List<Sourced> rows = jdbc.sql("select *, (" + selection.matches() + ") as matches from usage_record where "
                        + condition
                        + " order by at %1$s, request_id %1$s limit :limit".formatted(oldestFirst ? "asc" : "desc"))
                .paramSource(parameters)
                .query(UsageRecords::read)
                .list();
        return Page.of(
                rows,
                page,
                last -> last.record().at().toEpochMilli() + "-" + last.record().requestId());
    }

    /** A call that names no trace is a trace of its own, under its request id. */
    public static String conditionOf(Narrowing narrowing, MapSqlParameterSource parameters) {
        String condition = "";
        if (narrowing.requestId() != null) {
            condition += " and request_id = :request_id";
            parameters.addValue("request_id", narrowing.requestId().value());
        }
        if (narrowing.traceId() != null) {
            condition +=
                    " and (trace_id = :trace_id or (trace_id is null and (request_id = :trace_id or attempt_of = :trace_id)))";
            parameters.addValue("trace_id", narrowing.traceId());
        }
        if (narrowing.usedCredential() != null) {
            condition += " and (" + inAnyRow("saved_nanos_usd is null and " + ON_KEY)
                    + " or exists (select from unnest(string_to_array(tried_keys, ' ')) tried where tried like :key))";
            parameters.addValue(
                    "key",
                    narrowing.usedCredential().value().replace("_", "\\_") + "/"
                            + Objects.toString(narrowing.credentialVersion(), "%"));
        }
        return condition;
    }

    /** Whether a call's own row, or that of an earlier attempt, meets the condition. */
    private static String inAnyRow(String condition) {
        return "((%1$s) or exists (select from usage_record earlier where attempt_of = usage_record.request_id and %1$s))"
                .formatted(condition);
    }
}

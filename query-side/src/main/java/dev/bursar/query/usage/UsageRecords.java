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
import java.util.stream.Stream;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A record repeats little of its call's last event. The price and the provider's own report are read from there. */
public record UsageRecords(JdbcClient jdbc, EventLog log, UsageFreshness freshness) {
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})-(req_[0-9a-z.]+)");
    private static final String CALLS_ONLY = " and attempt_of is null";

    /** @param events those that booked it, in order; empty if they were not asked for */
    public record Sourced(UsageRecord record, long position, List<UsageBooked> events) {
        Sourced after(Sourced earlier) {
            return new Sourced(
                    record.after(earlier.record),
                    position,
                    Stream.concat(earlier.events.stream(), events.stream()).toList());
        }
    }

    @QueryHandler
    Page<UsageRecord> answer(ListUsageRecords query) {
        return callsWithEvents(query.filter(), query.narrowing(), query.page()).map(Sourced::record);
    }

    @QueryHandler
    Page<UsageRecord> answer(ScanUsageRecords query) {
        return oldestFirst(query.filter(), Narrowing.NONE, query.page());
    }

    public Page<UsageRecord> oldestFirst(UsageFilter filter, Narrowing narrowing, PageRequest page) {
        return withEarlierAttempts(rows(filter, narrowing, CALLS_ONLY, true, page), UnaryOperator.identity())
                .map(Sourced::record);
    }

    /** Newest first. */
    public Page<Sourced> callsWithEvents(UsageFilter filter, Narrowing narrowing, PageRequest page) {
        return withEarlierAttempts(withEvents(rows(filter, narrowing, CALLS_ONLY, false, page)), this::withEvents);
    }

    /** Oldest first. A call's earlier attempts stand apart from it, as each has a price of its own. */
    Page<Sourced> charges(UsageFilter filter, PageRequest page) {
        return withEvents(rows(filter, Narrowing.NONE, "", true, page));
    }

    private Page<Sourced> withEarlierAttempts(Page<Sourced> calls, UnaryOperator<Page<Sourced>> completed) {
        List<Sourced> attempts = jdbc.sql(
                        "select * from usage_record where attempt_of = any (?) order by position desc")
                .param(calls.data().stream()
                        .map(call -> call.record().requestId().value())
                        .toArray(String[]::new))
                .query(UsageRecords::read)
                .list();
        if (attempts.isEmpty()) {
            return calls;
        }
        Map<String, List<Sourced>> byCall = completed.apply(new Page<>(attempts, null)).data().stream()
                .collect(Collectors.groupingBy(
                        attempt -> attempt.record().requestId().value().replaceFirst("\\.\\d+$", "")));
        return calls.map(call -> byCall.getOrDefault(call.record().requestId().value(), List.of()).stream()
                .reduce(call, Sourced::after));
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
                        List.of(booked))
                : row);
    }

    private static Sourced read(ResultSet row, int index) throws SQLException {
        return new Sourced(RecordRows.read(row), row.getLong("position"), List.of());
    }

    private Page<Sourced> rows(
            UsageFilter filter, Narrowing narrowing, String kinds, boolean oldestFirst, PageRequest page) {
        MapSqlParameterSource parameters = UsageSql.parameters(filter).addValue("limit", page.rowsToRead());
        String condition = UsageSql.recordCondition(filter) + kinds + conditionOf(narrowing, parameters);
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
        List<Sourced> rows = jdbc.sql("select * from usage_record where " + condition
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
            condition +=
                    " and ((saved_nanos_usd is null and credential_id || '/' || credential_version like :key) or exists (select from unnest(string_to_array(tried_keys, ' ')) tried where tried like :key))";
            parameters.addValue(
                    "key",
                    narrowing.usedCredential().value().replace("_", "\\_") + "/"
                            + Objects.toString(narrowing.credentialVersion(), "%"));
        }
        return condition;
    }
}
